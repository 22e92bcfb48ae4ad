//! Errors that point into the text of a goal.

use std::fmt;
use std::ops::Range;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};

/// Byte offsets into the text.
pub(crate) type Span = Range<usize>;

/// An error that does not yet have its text.
#[derive(Debug)]
pub(crate) struct Fault {
    span: Span,
    message: String,
    hint: Option<String>,
}

/// Boxed, to keep the frames of the recursive parser small.
pub(crate) type Result<T> = std::result::Result<T, Box<Fault>>;

impl Fault {
    pub fn new(span: Span, message: impl Into<String>) -> Box<Self> {
        Box::new(Self { span, message: message.into(), hint: None })
    }

    pub fn hint(mut self: Box<Self>, hint: impl Into<String>) -> Box<Self> {
        self.hint = Some(hint.into());
        self
    }

    /// Suggests the nearest of `known` if `name` looks like a misspelling, else lists them.
    pub fn suggest(self: Box<Self>, name: &str, known: &[&str]) -> Box<Self> {
        let name: String = name.chars().take(40).flat_map(char::to_lowercase).collect();
        let distances = known.iter().map(|known| (strsim::osa_distance(&name, known), known));
        match distances.min().filter(|(distance, _)| *distance <= name.len().div_ceil(4)) {
            Some((_, nearest)) => self.hint(format!("did you mean `{nearest}`?")),
            None => self.hint(format!("the choices are {}", known.join(", "))),
        }
    }
}

/// The start of a piece of the user's text, short enough for a message.
pub(crate) fn excerpt(text: &str) -> String {
    let visible = text.chars().take(40).flat_map(|c| {
        let escape = c.is_control().then(|| c.escape_default());
        escape.into_iter().flatten().chain((!c.is_control()).then_some(c))
    });
    visible.chain(text.chars().nth(40).map(|_| '…')).collect()
}

/// Why a goal cannot be read or answered, and where.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(Box<Located>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Located {
    message: String,
    hint: Option<String>,
    line: usize,
    column: usize,
    /// The line, or the part of a long one around the fault.
    shown: String,
    marked: Span,
}

impl Error {
    pub(crate) fn new(fault: Fault, text: &str) -> Self {
        const REACH: usize = 60;
        let (before, after) = text.split_at(fault.span.start);
        let lead = before.rsplit('\n').next().unwrap_or_default();
        let rest = after.split('\n').next().unwrap_or_default();
        let cut = lead.char_indices().nth_back(REACH).map_or(0, |(offset, _)| offset);
        let end = rest.char_indices().nth(REACH).map_or(rest.len(), |(offset, _)| offset);
        let ellipsis = |is_cut| if is_cut { "…" } else { "" };
        let shown = format!("{}{}", ellipsis(cut > 0), &lead[cut..]);
        Self(Box::new(Located {
            message: fault.message,
            hint: fault.hint,
            line: before.matches('\n').count() + 1,
            column: lead.chars().count() + 1,
            marked: shown.len()..shown.len() + fault.span.len().min(end),
            shown: shown + &rest[..end] + ellipsis(end < rest.len()),
        }))
    }

    /// The line, from 1.
    pub fn line(&self) -> usize {
        self.0.line
    }

    /// The column, in characters from 1.
    pub fn column(&self) -> usize {
        self.0.column
    }

    /// What is wrong.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// What to write instead, if that can be guessed.
    pub fn hint(&self) -> Option<&str> {
        self.0.hint.as_deref()
    }

    /// The message, then the line with the fault marked, then the hint. `origin` names the text.
    pub fn render(&self, origin: &str) -> String {
        let Located { message, hint, line, column, shown, marked } = &*self.0;
        let snippet = Snippet::source(shown)
            .line_start(*line)
            .annotation(AnnotationKind::Primary.span(marked.clone()));
        let title =
            Level::ERROR.no_name().primary_title(format!("{origin}:{line}:{column}: {message}"));
        let hints = hint.iter().map(|hint| Level::HELP.message(hint));
        Renderer::plain().render(&[title.element(snippet).elements(hints)])
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}, column {}: {}", self.line(), self.column(), self.message())
    }
}

impl std::error::Error for Error {}
