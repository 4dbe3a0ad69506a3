//! Calls, operations and bindings in the normal form.

use super::super::form::procedure_for;
use super::build::Builder;
use super::{Action, Kind, Term, VariableInfo, touches_state};
use crate::oz::syntax::Operator;
use crate::source::Span;

const OPERATORS: [Operator; 17] = {
    use Operator::*;
    [
        Add, Subtract, Multiply, Divide, Div, Mod, Negate, Less, AtMost, Greater, AtLeast, Equal, Unequal,
        Select, ReadOnly, Access, Assign,
    ]
};

impl Builder<'_> {
    pub fn emit(&mut self, kind: Kind, terms: Vec<Term>, blocks: Vec<Vec<Action>>, span: Span) {
        let is_sure = match kind {
            Kind::Not => self.test_that_gave(&terms[0]).is_some(),
            Kind::Operation(Operator::Equal) => terms[..2].iter().all(|operand| self.is_determined(operand)),
            _ => false,
        };
        let action =
            Action { kind, terms, blocks, span, for_result: false, result_was_copied: false, is_sure };
        if let Some(block) = self.blocks.last_mut() {
            block.actions.push(action);
        }
    }

    pub fn last_action(&mut self) -> Option<&mut Action> {
        self.blocks.last_mut()?.actions.last_mut()
    }

    pub fn call(&mut self, mut terms: Vec<Term>, for_result: bool, span: Span) {
        let is = |name: &str| self.is_library(&terms[0], name);
        let operands = |operator| match operator {
            Operator::Negate | Operator::ReadOnly | Operator::Access | Operator::Assign => 2,
            _ => 3,
        };
        let is_called =
            |&operator: &Operator| terms.len() == operands(operator) + 1 && is(&procedure_for(operator));
        match OPERATORS.into_iter().find(is_called) {
            Some(operator) => self.operation(operator, terms.split_off(1), span),
            None if is("Exchange") && terms.len() == 4 => {
                self.exchange(&terms[1], &terms[2], &terms[3], span)
            }
            None if is("Not") && terms.len() == 3 => {
                self.emit(Kind::Not, terms.split_off(1), Vec::new(), span)
            }
            None if is("`noElse`") || is("`noElseBranch`") => {
                self.emit(Kind::NoElse, Vec::new(), Vec::new(), span)
            }
            None => {
                self.emit(Kind::Call, terms, Vec::new(), span);
                if let Some(call) = self.last_action() {
                    call.for_result = for_result;
                }
            }
        }
    }

    /// The book reads a cell by `{Exchange C X X}`, and assigns by `{Exchange C _ X}`.
    fn exchange(&mut self, cell: &Term, old: &Term, new: &Term, span: Span) {
        if self.normal.variable(old).is_some_and(|old| self.normal.variable(new) == Some(old)) {
            self.operation(Operator::Access, vec![cell.clone(), old.clone()], span)
        } else {
            self.operation(Operator::Assign, vec![cell.clone(), new.clone(), old.clone()], span)
        }
    }

    /// Each comparison becomes `<` or `==`, with a `Not` after it if need be.
    pub fn operation(&mut self, operator: Operator, mut terms: Vec<Term>, span: Span) {
        let (plain, is_swapped, is_negated) = match operator {
            Operator::Greater => (Operator::Less, true, false),
            Operator::AtMost => (Operator::Less, true, true),
            Operator::AtLeast => (Operator::Less, false, true),
            Operator::Unequal => (Operator::Equal, false, true),
            _ => (operator, false, false),
        };
        if is_swapped {
            terms.swap(0, 1);
        }
        match terms.get_mut(2).filter(|_| is_negated) {
            Some(result) => {
                let home = self.blocks.last().map(|block| block.id);
                let opposite =
                    self.variable(VariableInfo { depth: self.depth(), home, ..VariableInfo::default() });
                let result = std::mem::replace(result, Term::Variable(opposite));
                self.plain_operation(plain, terms, span);
                self.emit(Kind::Not, vec![Term::Variable(opposite), result], Vec::new(), span);
            }
            None => self.plain_operation(plain, terms, span),
        }
    }

    fn plain_operation(&mut self, operator: Operator, terms: Vec<Term>, span: Span) {
        // A selection may give another value each time, because it can read an array or a dictionary.
        let repeats = !touches_state(operator) && operator != Operator::Select;
        let simple = |term: &Term| {
            Some(self.normal.follow(term).clone()).filter(|term| !matches!(term, Term::Record(..)))
        };
        let alike = |action: &&Action| {
            let mut operands = action.terms.iter().zip(&terms).rev().skip(1);
            repeats
                && action.kind == Kind::Operation(operator)
                && operands.all(|(one, other)| simple(one).is_some() && simple(one) == simple(other))
        };
        let earlier = self
            .blocks
            .iter()
            .filter(|block| block.depth == self.depth())
            .flat_map(|block| &block.actions)
            .find(alike);
        match earlier.and_then(|action| action.terms.last().cloned()).zip(terms.last().cloned()) {
            Some((earlier, result)) => self.unify(&result, &earlier, span),
            None => self.emit(Kind::Operation(operator), terms, Vec::new(), span),
        }
    }

    pub fn unify(&mut self, left: &Term, right: &Term, span: Span) {
        let [left, right] = [left, right].map(|term| self.normal.follow(term).clone());
        if !(self.inline_temporary(&left, &right) || self.inline_temporary(&right, &left)) {
            self.emit(Kind::Unify, vec![left, right], Vec::new(), span);
        }
    }

    /// Replaces a temporary by its value, if nothing can have seen it unbound. Returns whether it did.
    fn inline_temporary(&mut self, temporary: &Term, value: &Term) -> bool {
        let (Some(variable), Some(block)) = (self.temporary(temporary), self.blocks.last()) else {
            return false;
        };
        if self.normal.inside(value).contains(&variable) {
            return false;
        }
        let mut work = 0;
        let mentions = |action: &Action| {
            let mentioned = self.normal.mentioned(action);
            work += 1 + mentioned.len();
            mentioned.contains(&variable)
        };
        let first = block.actions.iter().position(mentions).unwrap_or(block.actions.len());
        self.work += work;
        let is_result = |action: &Action| {
            let Some((last, others)) = action.terms.split_last() else { return false };
            self.normal.follow(last) == temporary
                && !others.iter().any(|term| self.normal.inside(term).contains(&variable))
        };
        let copies_result = match &block.actions[first..] {
            since if since.iter().all(|action| matches!(action.kind, Kind::Unify | Kind::Procedure)) => false,
            [only]
                if matches!(only.kind, Kind::Call | Kind::Not | Kind::Operation(_))
                    && only.kind != Kind::Operation(Operator::Assign)
                    && is_result(only)
                    && matches!(value, Term::Variable(_)) =>
            {
                true
            }
            _ => return false,
        };
        self.normal.variables[variable].stands_for = Some(value.clone());
        if let Some(action) = self.last_action().filter(|_| copies_result) {
            action.result_was_copied = action.kind == Kind::Call;
        }
        true
    }
}
