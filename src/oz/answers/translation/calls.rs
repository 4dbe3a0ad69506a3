//! Makes up the calls with which an answer and its exercise are tried.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use crate::oz::compile::Compiled;
use crate::oz::kernel::{Form, Operand, Pattern, Place, Statement};
use crate::oz::machine::{Effects, Machine};
use crate::oz::store::{Tag, Value};
use crate::oz::syntax::Operator;
use crate::oz::syntax::tokens::code_tokens;
use crate::trace::Step;

const ARGUMENTS: &[&[&str]] = &[
    &["2", "3", "0", "1", "5", "~1"],
    &["nil", "[1]", "[2 3]", "[3 1 2]", "[1 2 2 5]"],
    &[
        "fun {$ X} X+1 end",
        "fun {$ X} 3*X end",
        "fun {$ X} X>1 end",
        "fun {$ X Y} 2*X+Y end",
        "fun {$ X Y} X<Y end",
    ],
    &["true", "false", "a", "2.0", "0.5", "[[1] [2 3]]", "[a b]"],
];
/// These are arguments if the exercise calls a parameter as a statement.
const PROCEDURES: [&str; 4] = [
    "proc {$} {Show 1} end",
    "proc {$} {Show 2} end",
    "proc {$} raise bad end end",
    "proc {$ X} {Show X} end",
];

/// A variable of the exercise that is tried.
#[derive(Clone, Copy)]
pub enum Subject {
    Value,
    Procedure { arity: usize, is_function: bool },
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Argument {
    Text(Rc<str>),
    Unbound,
    NewCell,
}

/// A use of the subject.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Call {
    Value,
    /// A call with one more argument, which is its value.
    ForResult(Vec<Argument>),
    /// The same for a `proc`, whose last argument is written `$`.
    ForLast(Vec<Argument>),
    AsStatement(Vec<Argument>),
}

/// An expression that is evaluated for both programs.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Trial {
    Once(Call),
    /// The two calls may share something that they should not.
    Twice(Call, Call),
    /// The result is a procedure with so many arguments besides its own result. It is called twice.
    Applied(Call, usize),
    /// The result may be lazy. It is needed as a whole value, or as the start of a list.
    Awaited(Call),
    Taken(Call),
    /// The first call may wait or raise. Then the second shows what state it has left.
    After(Call, Call),
    /// The same, with the content of the cell that the call was given.
    Content(Call),
}

/// A value that shows what it is only when it is used.
#[derive(Clone, Copy)]
pub enum Opaque {
    Procedure { arity: usize },
    Unbound,
}

/// How a trial is written: with the program's name for the subject, and with a mark around each name of the library.
#[derive(Clone, Copy)]
pub struct Spelling<'a> {
    pub subject: &'a str,
    pub quote: &'a str,
}

impl Call {
    fn arguments(&self) -> &[Argument] {
        if let Call::ForResult(arguments) | Call::ForLast(arguments) | Call::AsStatement(arguments) = self {
            arguments
        } else {
            &[]
        }
    }

    fn text(&self, subject: &str, cell: &str) -> String {
        let text = |argument: &Argument| match argument {
            Argument::Text(text) => format!(" {text}"),
            Argument::Unbound => " _".to_owned(),
            Argument::NewCell => format!(" {cell}"),
        };
        let arguments: String = self.arguments().iter().map(text).collect();
        match self {
            Call::Value => subject.to_owned(),
            Call::ForResult(_) => format!("{{{subject}{arguments}}}"),
            Call::ForLast(_) => format!("{{{subject}{arguments} $}}"),
            Call::AsStatement(_) => format!("({{{subject}{arguments}}} unit)"),
        }
    }

    pub fn has_cell(&self) -> bool {
        self.arguments().contains(&Argument::NewCell)
    }

    /// This call with one argument changed: to an unbound variable, to zero, or to an atom.
    pub fn spoilt(&self) -> impl Iterator<Item = Call> {
        let spoilers = || [Argument::Unbound, Argument::Text("0".into()), Argument::Text("a".into())];
        let changes = (0..self.arguments().len())
            .flat_map(move |position| spoilers().map(|spoiler| (position, spoiler)));
        changes.map(|(position, spoiler)| {
            let mut call = self.clone();
            if let Call::ForResult(arguments) | Call::ForLast(arguments) | Call::AsStatement(arguments) =
                &mut call
            {
                arguments[position] = spoiler;
            }
            call
        })
    }

    /// The trials that use the result of this call.
    pub fn using_result(&self, result: Opaque) -> Vec<Trial> {
        match result {
            _ if matches!(self, Call::AsStatement(_)) => Vec::new(),
            Opaque::Procedure { arity: arity @ 1..=3 } => vec![Trial::Applied(self.clone(), arity - 1)],
            Opaque::Procedure { .. } => Vec::new(),
            Opaque::Unbound => vec![Trial::Taken(self.clone()), Trial::Awaited(self.clone())],
        }
    }
}

impl Trial {
    /// If it only makes calls as statements, their text. The value of the trial then says nothing.
    pub fn as_statements(&self, subject: &str) -> Option<String> {
        let text = |call: &Call| {
            let Call::AsStatement(arguments) = call else { return None };
            Some(Call::ForResult(arguments.clone()).text(subject, "{NewCell 1}"))
        };
        match self {
            Trial::Once(call) => text(call),
            Trial::Twice(first, second) => Some(format!("{} {}", text(first)?, text(second)?)),
            _ => None,
        }
    }

    /// Whether it shows the result of a call that has an unbound argument.
    pub fn lacks_argument(&self) -> bool {
        matches!(self, Trial::Once(call) | Trial::Awaited(call) | Trial::Taken(call) if call.arguments().contains(&Argument::Unbound))
    }

    pub fn text(&self, Spelling { subject, quote: q }: Spelling) -> String {
        let new_cell = format!("{{{q}NewCell{q} 1}}");
        let text = |call: &Call| call.text(subject, &new_cell);
        let aside =
            |call: String| format!("thread try _={call} catch _ then skip end end {{{q}Delay{q} 100}}");
        let own = if subject == "X" { "Y" } else { "X" };
        match self {
            Trial::Once(call) => text(call),
            Trial::Twice(first, second) => format!("{}#{}", text(first), text(second)),
            Trial::Applied(call, count) => {
                let [first, second] =
                    [["", " 7", " 7 2"], ["", " 4", " 4 9"]].map(|arguments| arguments[*count]);
                format!("local {own}={} in {{{own}{first}}}#{{{own}{second}}} end", text(call))
            }
            Trial::Awaited(call) => format!("local {own}={} in {{{q}Wait{q} {own}}} {own} end", text(call)),
            Trial::Taken(call) => format!("local {own}={} in {{{q}List.take{q} {own} 5}} end", text(call)),
            Trial::After(first, second) => format!("({} {})", aside(text(first)), text(second)),
            Trial::Content(call) => {
                format!("local {own}={new_cell} in {} @{own} end", aside(call.text(subject, own)))
            }
        }
    }
}

/// What may be arguments, in groups of one kind each.
pub struct Pools {
    pools: Vec<Vec<Argument>>,
    /// Whether the exercise reads or changes cells, or other state.
    pub has_state: bool,
    /// Whether it has a `try`. Then it matters which errors come out of it.
    pub has_handler: bool,
}

impl Pools {
    pub fn of(exercise: &Compiled) -> Pools {
        let program = &exercise.program;
        let touches = |statement: &Statement| match statement.form {
            Form::Operation { operator, .. } => {
                matches!(operator, Operator::Access | Operator::Assign | Operator::Put)
            }
            Form::Apply { callee: Operand { place: Place::Constant(value), .. }, .. }
                if value.is(Tag::Primitive) =>
            {
                program.primitives[value.index()].effects.contains(Effects::CHANGE)
            }
            _ => false,
        };
        let has_state = program.code.statements.iter().filter(|it| !it.library).any(touches);
        let text = |text: &str| Argument::Text(text.into());
        let mut pools: Vec<Vec<Argument>> =
            ARGUMENTS.iter().map(|pool| pool.iter().copied().map(text).collect()).collect();
        let calls_parameter = |it: &Statement| {
            !it.library
                && matches!(
                    it.form,
                    Form::Apply { callee: Operand { place: Place::Slot(_), .. }, for_result: false, .. }
                )
        };
        pools
            .extend(program.code.statements.iter().any(calls_parameter).then(|| PROCEDURES.map(text).into()));
        pools.extend(has_state.then(|| vec![Argument::NewCell]));
        pools.push(from_patterns(exercise).iter().map(|it| text(it)).collect());
        pools.retain(|pool| !pool.is_empty());
        let has_handler =
            program.code.statements.iter().any(|it| !it.library && matches!(it.form, Form::Try(..)));
        Pools { pools, has_state, has_handler }
    }

    /// The shortest call comes first. A `proc` may have a result or not, so it is called in both ways.
    pub fn calls(&self, subject: Subject, most: usize) -> Vec<Call> {
        let Subject::Procedure { arity, is_function } = subject else { return vec![Call::Value] };
        let pools = &self.pools;
        let mut random = fastrand::Rng::with_seed(0);
        let mut seen = FxHashSet::default();
        let call = |round: usize| {
            let mut argument = |_| {
                let pool = &pools[match random.usize(..pools.len() + 6) {
                    // In some calls all the arguments are of one kind.
                    _ if round.is_multiple_of(3) => round / 6 % pools.len(),
                    // An exercise most likely takes numbers, lists, or values that match its own patterns.
                    extra if extra >= pools.len() => [0, 1, pools.len() - 1][extra % 3],
                    pool => pool,
                }];
                pool[random.usize(..pool.len())].clone()
            };
            if is_function {
                Call::ForResult((1..arity).map(&mut argument).collect())
            } else if arity > 0 && round.is_multiple_of(2) {
                Call::ForLast((1..arity).map(&mut argument).collect())
            } else {
                Call::AsStatement((0..arity).map(&mut argument).collect())
            }
        };
        let mut calls: Vec<Call> =
            (0..most * 2).map(call).filter(|call| seen.insert(call.clone())).take(most).collect();
        calls.sort_by_cached_key(|call| {
            let text = call.text("", "");
            (matches!(call, Call::ForLast(_)), code_tokens(&text).count(), text.len(), text)
        });
        calls
    }
}

/// Values that match the patterns of the exercise. Their fields hold numbers and other such values.
fn from_patterns(compiled: &Compiled) -> Vec<String> {
    let code = &compiled.program.code;
    let store = &compiled.program.store;
    let machine = Machine::new(compiled.program.clone(), Default::default());
    let text = |value: Value| machine.anonymous_text(value, Step::START, 100);
    let mut pool = Vec::new();
    let mut shapes = Vec::new();
    for statement in code.statements.iter().filter(|statement| !statement.library).take(2000) {
        match &statement.form {
            Form::Case(case) if let Pattern::Literal(value) = case.pattern => pool.push(text(value)),
            Form::Case(case) if let Pattern::Record { shape, .. } = case.pattern => {
                shapes.push(store.shape(shape))
            }
            _ => {}
        }
    }
    let mut random = fastrand::Rng::with_seed(1);
    shapes.retain(|shape| shape.label != Value::CONS && shape.width < 10);
    for shape in shapes.iter().cycle().take(40) {
        // The first fields are most often keys and values, and the others subtrees.
        let numbers = random.usize(..=shape.width);
        let field = |position| {
            let is_subtree = machine
                .store()
                .atom_text(shape.feature(position))
                .map(|name| ["left", "right", "l", "r"].contains(&name));
            let is_number = is_subtree.map_or(position < numbers, |subtree| !subtree && numbers > 0);
            let value = if is_number || pool.is_empty() {
                random.u8(1..6).to_string()
            } else {
                pool[random.usize(..pool.len())].clone()
            };
            format!("{}:{value}", text(shape.feature(position)))
        };
        let record =
            format!("{}({})", text(shape.label), (0..shape.width).map(field).collect::<Vec<_>>().join(" "));
        pool.extend((record.len() < 200).then_some(record));
    }
    // In an expression tree, one shape holds the numbers, and the others hold that one.
    let filled = |shape: usize, value: &mut dyn FnMut() -> String| {
        let shape = shapes[shape];
        let fields =
            (0..shape.width).map(|position| format!("{}:{}", text(shape.feature(position)), value()));
        format!("{}({})", text(shape.label), fields.collect::<Vec<_>>().join(" "))
    };
    let few = || 0..shapes.len().min(6);
    for (outer, inner) in few().flat_map(|outer| few().map(move |inner| (outer, inner))) {
        let mut numbers = (2..).step_by(3);
        pool.push(filled(outer, &mut || filled(inner, &mut || numbers.next().unwrap_or(0).to_string())));
    }
    pool
}
