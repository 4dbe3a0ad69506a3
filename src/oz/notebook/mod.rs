//! A program as its author treats it: top-level phrases, of which some are broken and only some are wanted.

mod analysis;
mod choice;
mod dependencies;
mod excerpt;
mod needs;
mod neighbours;
mod open;
mod probe;
mod slice;
mod timing;
mod visibility;

pub use neighbours::neighbours;
pub use probe::{Probe, Questions, Waits};
pub use visibility::add_section;

use rustc_hash::FxHashSet;

use crate::oz::functors::Linker;
use crate::oz::kernel::{Names, Undeclared, declared_by, executable_part};
use crate::oz::library;
use crate::oz::machine::{PhraseId, Visibility};
use crate::oz::syntax::{At, Broken, Node, Phrase, Piece, Section};
use crate::source::{Diagnostic, Severity, Sources, Span};
use crate::trace::{Excerpt, Options};
use excerpt::Cutter;

pub struct Notebook<'a> {
    pieces: &'a [Piece<'a>],
    /// The text of each section. There is one for each piece, then those that `--open` has begun.
    pub sections: Vec<Span>,
    /// In the order of the text.
    pub items: Vec<Item>,
    /// Whether a file is nothing but one expression.
    pub has_data_file: bool,
}

/// A top-level phrase.
#[derive(Clone, Default)]
pub struct Item {
    pub span: Span,
    pub section: usize,
    piece: usize,
    /// It is None if the phrase only declares, or could not be read.
    pub phrase: Option<Phrase>,
    /// The identifiers to which it seems to give a value, judging by its syntax.
    pub defines: Vec<Phrase>,
    /// The identifiers that it introduces.
    pub declares: Vec<Phrase>,
    /// Whether `--open` made it, for a free identifier.
    pub assumed: bool,
    /// Whether it is an expression of `--eval`.
    is_eval: bool,
    faults: Vec<Diagnostic>,
    /// The identifiers that it uses and nothing declares.
    missing: Vec<Undeclared>,
    /// The identifiers that it uses and that only a broken phrase defines.
    lost: Vec<Undeclared>,
    /// The places where it uses an earlier definition of a name, each with the position of the later, broken
    /// definition.
    outdated: Vec<(Span, usize)>,
    pub role: Role,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Role {
    #[default]
    Wanted,
    /// It runs without output, because it declares or binds something that a wanted phrase uses.
    Needed,
    /// It runs without output, because it could not be proved not to matter.
    InDoubt,
    LeftOut,
}

/// What the machine runs as one section.
pub struct Run {
    pub text: Section,
    pub section: usize,
    pub piece: usize,
    /// The text of each phrase, and whether its output is shown. It is empty if all output is shown.
    pub visibilities: Vec<(Span, Visibility)>,
}

/// The messages for what is wanted but cannot run, and the names in them that nothing declares.
#[derive(Default)]
pub struct Faults {
    pub messages: Vec<Diagnostic>,
    pub missing: Vec<String>,
}

impl From<Vec<Diagnostic>> for Faults {
    fn from(messages: Vec<Diagnostic>) -> Faults {
        Faults { messages, missing: Vec::new() }
    }
}

impl Item {
    pub fn is_broken(&self) -> bool {
        !(self.faults.is_empty() && self.missing.is_empty() && self.lost.is_empty())
    }

    /// Whether `--open` has begun a section for it, or for a phrase before it, because a name was defined twice.
    pub fn follows_second_definition(&self) -> bool {
        self.section != self.piece
    }

    pub fn runs(&self) -> bool {
        self.role != Role::LeftOut && !self.is_broken()
    }

    /// Whether all that it does is to make a procedure.
    fn is_procedure(&self) -> bool {
        self.phrase.as_ref().is_some_and(|phrase| match phrase.node() {
            Node::Unify(left, right) => left.name().is_some() && matches!(right.node(), Node::Procedure(_)),
            node => matches!(node, Node::Procedure(_)),
        })
    }

    /// Whether running it can have an effect. A class can have one, through the initial values of its
    /// attributes.
    fn has_effect(&self) -> bool {
        self.phrase.is_some() && !self.is_procedure() && !self.is_broken()
    }

    pub fn is_definition(&self) -> bool {
        self.is_procedure() || self.phrase.as_ref().is_some_and(|it| matches!(it.node(), Node::Class(_)))
    }
}

impl<'a> Notebook<'a> {
    /// Also returns each section as a whole, or its first fault. The last `evals` pieces are expressions to
    /// show.
    pub fn read(
        pieces: &'a [Piece<'a>],
        evals: usize,
        linker: &mut Linker,
        excerpt: &Excerpt,
    ) -> (Notebook<'a>, Vec<Result<Run, Diagnostic>>) {
        let cutter = Cutter::new(excerpt);
        let mut notebook = Notebook {
            pieces,
            sections: pieces.iter().map(Piece::extent).collect(),
            items: Vec::new(),
            has_data_file: false,
        };
        let mut whole = Vec::new();
        for (number, piece) in pieces.iter().enumerate() {
            let like = Item {
                section: number,
                piece: number,
                is_eval: number + evals >= pieces.len(),
                ..Item::default()
            };
            let mut link = |section: Section| {
                let span = section.span;
                let defines = declared_by(&section.declarations);
                linker.link(section).map(|linked| cutter.section(linked)).map_err(|fault| Broken {
                    span,
                    fault: fault.into(),
                    defines,
                    declaring: true,
                })
            };
            let parsed =
                piece.parse().map(|section| link(if like.is_eval { browsed(section) } else { section }));
            whole.push(match &parsed {
                Ok(Ok(text)) => {
                    notebook.sections[number] = text.span;
                    Ok(Run { text: text.clone(), section: number, piece: number, visibilities: Vec::new() })
                }
                Ok(Err(broken)) => Err((*broken.fault).clone()),
                Err(fault) => Err(fault.clone()),
            });
            let stretches = match parsed {
                Ok(Err(_)) if let Ok(section) = piece.parse() => {
                    split_phrases(section).map(&mut link).collect()
                }
                Ok(linked) => vec![linked],
                Err(fault) => {
                    piece.recover(fault).into_iter().map(|stretch| stretch.and_then(&mut link)).collect()
                }
            };
            for stretch in stretches {
                notebook.add(stretch, &like);
            }
        }
        (notebook, whole)
    }

    fn add(&mut self, stretch: Result<Section, Broken>, like: &Item) {
        let Section { declarations, statements, .. } = match stretch {
            Ok(section) => unwrapped(section),
            Err(Broken { span, fault, defines, declaring }) => {
                let declares = if declaring { defines.clone() } else { Vec::new() };
                return self.items.push(Item {
                    span,
                    defines,
                    declares,
                    faults: vec![*fault],
                    ..like.clone()
                });
            }
        };
        let declaring = declarations.len();
        for (index, phrase) in declarations.into_iter().chain(statements).enumerate() {
            let span = phrase.span;
            let defines = declared_by(std::slice::from_ref(&phrase));
            let declares = if index < declaring { defines.clone() } else { Vec::new() };
            let phrase = if index < declaring { executable_part(&phrase) } else { Some(phrase) };
            self.items.push(Item { span, phrase, defines, declares, ..like.clone() });
        }
    }

    /// Finds each phrase's faults and role. An error means that the chosen lines cannot be run.
    pub fn prepare(
        &mut self,
        names: &Names,
        sources: &Sources,
        options: &Options,
        probe: &dyn Fn(&Notebook, &Questions) -> Probe,
    ) -> Result<(), Diagnostic> {
        self.show_data_files(names, sources, options);
        if options.open {
            self.declare_definitions();
            self.analyse(names, options);
            self.assume_missing();
        }
        let mut analysis = self.analyse(names, options);
        self.slice(&mut analysis, sources, options, probe)
    }

    fn by_section(&self) -> impl Iterator<Item = &[Item]> {
        self.items.chunk_by(|one, next| one.section == next.section)
    }

    pub fn faults(&self) -> Faults {
        let mut faults = Faults::default();
        for items in self.by_section() {
            let wanted = || items.iter().filter(|item| item.role != Role::LeftOut);
            let mut seen = FxHashSet::default();
            let names = wanted().flat_map(|item| item.missing.iter().chain(&item.lost));
            let names: Vec<_> = names.filter(|each| seen.insert(&each.name)).cloned().collect();
            let mut lost: Vec<_> = wanted().flat_map(|item| &item.lost).map(|each| &*each.name).collect();
            lost.sort_unstable();
            faults.messages.extend(wanted().flat_map(|item| item.faults.clone()));
            faults.messages.extend(library::undeclared(&names, &lost));
            faults.missing.extend(wanted().flat_map(|item| &item.missing).map(|each| each.name.clone()));
        }
        faults
    }

    /// Warns if the part uses an earlier definition in place of a broken one, because that fault is not
    /// reported.
    pub fn outdated_use(&self, sources: &Sources) -> Option<Diagnostic> {
        let mut uses = self.items.iter().filter(|item| item.runs()).flat_map(|item| &item.outdated);
        let &(span, broken) = uses.find(|&&(_, broken)| self.items[broken].role == Role::LeftOut)?;
        let title = format!(
            "this uses an earlier `{}`, because the one at {} has an error",
            sources.text(span),
            sources.place(self.items[broken].span)
        );
        Some(Diagnostic::new(Severity::Warning, title).at(span))
    }

    /// The text that does not run. If no phrase of a section runs, this includes its `declare`.
    pub fn left_out(&self) -> Vec<Span> {
        let mut spans = Vec::new();
        for items in self.by_section() {
            let start = self.sections[items[0].section].start;
            if !items.iter().any(Item::runs) {
                spans.push(Span { start, end: items[0].span.start.min(start + "declare".len() as u32) });
            }
            spans.extend(items.iter().filter(|item| !item.runs() && !item.assumed).map(|item| item.span));
        }
        spans.sort_unstable();
        spans
    }

    /// Whether anything that is wanted can run.
    pub fn has_something_to_show(&self) -> bool {
        let shows = |item: &Item| item.role == Role::Wanted && item.runs();
        self.by_section().any(|items| {
            let sound = !items.iter().any(Item::is_broken);
            items.iter().any(|item| shows(item) && (sound || item.phrase.is_some()))
        })
    }

    /// Gives one `Run` for each section in which some phrase runs.
    pub fn runs(&self) -> Vec<Run> {
        let is_muted = |item: &Item| item.role != Role::Wanted && item.has_effect();
        let has_muted = self.items.iter().any(|item| item.runs() && is_muted(item));
        let start = self.items.iter().position(|item| item.role == Role::Wanted && item.runs());
        let visibility = |index: usize, item: &Item| match item.role {
            Role::Wanted => Visibility::Shown,
            _ if start.is_none_or(|start| index < start) => Visibility::Earlier(PhraseId(index as u32)),
            _ if is_muted(item) => Visibility::Unwanted(PhraseId(index as u32)),
            _ => Visibility::Shown,
        };
        let kept: Vec<(usize, &Item)> =
            self.items.iter().enumerate().filter(|(_, item)| item.runs()).collect();
        let run = |kept: &[(usize, &Item)]| {
            let (_, &Item { section, piece, .. }) = kept[0];
            let text = Section {
                span: self.sections[section],
                declarations: kept.iter().flat_map(|(_, item)| item.declares.clone()).collect(),
                statements: kept.iter().filter_map(|(_, item)| item.phrase.clone()).collect(),
            };
            let visibilities =
                kept.iter().filter(|_| has_muted).map(|&(index, item)| (item.span, visibility(index, item)));
            Run { text, section, piece, visibilities: visibilities.collect() }
        };
        kept.chunk_by(|(_, one), (_, next)| one.section == next.section).map(run).collect()
    }
}

/// Makes a section of each phrase.
fn split_phrases(Section { declarations, statements, .. }: Section) -> impl Iterator<Item = Section> {
    let declaring = declarations.into_iter().map(|it| Section {
        span: it.span,
        declarations: vec![it],
        statements: Vec::new(),
    });
    declaring.chain(statements.into_iter().map(|it| Section {
        span: it.span,
        declarations: Vec::new(),
        statements: vec![it],
    }))
}

/// Turns an expression `E` into `{Browse E}`.
fn browsed(Section { span, declarations, statements }: Section) -> Section {
    let shown = At(span).base("Browse", vec![At(span).block(declarations, statements)]);
    Section { span, declarations: Vec::new(), statements: vec![shown] }
}

/// A file that is a functor is linked as one block in another. Its definitions count as top-level phrases.
fn unwrapped(mut section: Section) -> Section {
    if let [only] = &section.statements.clone()[..]
        && let Node::Block { declarations: imports, phrases } = only.node()
        && let [inner] = &phrases[..]
        && let Node::Block { declarations, phrases } = inner.node()
        && inner.span == only.span
    {
        section.declarations.extend(imports.iter().chain(declarations).cloned());
        section.statements = phrases.clone();
    }
    section
}
