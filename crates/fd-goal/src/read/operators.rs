//! SWI-Prolog's priorities for the operators that a goal can use, and advice on the others.

/// The highest priority of an argument or a conjunct.
pub(super) const ARGUMENT: u16 = 999;

/// The priorities of an infix operator and, at most, of its left and right operands.
pub(super) fn infix(name: &str) -> Option<[u16; 3]> {
    let left = |priority| [priority, priority, priority - 1];
    let right = |priority| [priority, priority - 1, priority];
    let neither = |priority| [priority, priority - 1, priority - 1];
    Some(match name {
        "#<==>" => left(760),
        "#==>" => right(750),
        "#<==" => left(750),
        r"#\/" => left(740),
        r"#\" => left(730),
        r"#/\" => left(720),
        "#=" | r"#\=" | "#<" | "#=<" | "#>" | "#>=" | "=" | "in" | "ins" => neither(700),
        "+" | "-" | r"\/" => left(500),
        ".." => neither(450),
        "*" | "//" | "div" | "mod" | "rem" => left(400),
        "^" => right(200),
        _ => return None,
    })
}

/// The priority of a prefix operator, which its operand may share.
pub(super) fn prefix(name: &str) -> Option<u16> {
    match name {
        r"#\" => Some(710),
        "-" | "+" | r"\" => Some(200),
        "#" => Some(150),
        _ => None,
    }
}

/// What to do about an operator that belongs to plain Prolog or to another language.
pub(super) fn advice(name: &str) -> Option<String> {
    let replacement = match name {
        "<" => "#<",
        ">" => "#>",
        "=<" | "<=" | "≤" | "#≤" => "#=<",
        ">=" | "≥" | "#≥" | "#=>" => "#>=",
        "is" | "==" | "=:=" | "#==" | "=#" => "#=",
        r"\=" | r"\==" | r"=\=" | "!=" | "#!=" | "#/=" | "<>" | "#<>" | "≠" | "#≠" => r"#\=",
        "#<=" => return Some("write `#=<` for \"at most\", or `#<==` for \"if\"".into()),
        "#<=>" | "<=>" | "<->" | "<==>" => "#<==>",
        "->" | "=>" | "==>" | "#->" => "#==>",
        ";" | "or" => r"#\/",
        "and" | "&&" | "&" | r"/\" => r"#/\",
        r"\+" | "not" | "##" | "xor" => r"#\",
        "/" | "÷" => {
            return Some("write `//` to round towards zero, or `div` to round down".into());
        }
        "**" => "^",
        "×" => "*",
        "−" | "–" => "-",
        "..." | "…" => "..",
        "::" | "∈" => "in",
        _ => return None,
    };
    Some(format!("write `{replacement}`"))
}
