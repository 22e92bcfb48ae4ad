//! From text to items, one at a time. Nothing here knows what a constraint means.

mod cursor;
mod item;
mod names;
mod value;
mod window;

pub(crate) use cursor::Cursor;
pub(crate) use item::{Base, Declaration, Item, Parser};
pub(crate) use names::Names;
pub(crate) use value::{Kind, Span, Value, Values};
pub(crate) use window::Window;
