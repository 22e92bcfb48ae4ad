//! Turns bytes, in pieces of any size, into text with `\n` line ends.

use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// A first line this long tells the encoding without its end.
const SAMPLE: usize = 1024;

#[derive(Default)]
pub struct Decoder {
    form: Option<Form>,
    /// Bytes that cannot be decoded until more have come.
    pending: Vec<u8>,
    after_return: bool,
    line_ends: usize,
}

enum Form {
    /// UTF-8 where it is valid, and Windows-1252 elsewhere.
    Bytes,
    Utf16(encoding_rs::Decoder),
}

impl Decoder {
    /// The line that decoding has reached, from 1.
    pub fn line(&self) -> usize {
        self.line_ends + 1
    }

    pub fn decode(
        &mut self,
        bytes: &[u8],
        last: bool,
        out: &mut String,
    ) -> Result<(), &'static str> {
        self.pending.extend_from_slice(bytes);
        if self.form.is_none() {
            self.form = detect(&self.pending, last);
        }
        let mut text = String::new();
        let (used, intact) = match &mut self.form {
            None => return Ok(()),
            Some(Form::Bytes) => (decode_bytes(&self.pending, last, &mut text), true),
            Some(Form::Utf16(decoder)) => {
                // Two bytes give at most three, and half a character may be left from before.
                text.reserve(2 * self.pending.len() + 16);
                let (result, used) =
                    decoder.decode_to_string_without_replacement(&self.pending, &mut text, last);
                (used, result == DecoderResult::InputEmpty)
            }
        };
        self.pending.drain(..used);
        self.normalise(&text, out)?;
        intact.then_some(()).ok_or("the UTF-16 text is damaged or cut short")
    }

    fn normalise(&mut self, text: &str, out: &mut String) -> Result<(), &'static str> {
        // No early exit, so that the loop is vectorised.
        let plain = text.bytes().fold(true, |plain, b| plain & (b != b'\r') & (b as i8 > 0));
        if plain && !self.after_return {
            self.line_ends += text.bytes().filter(|&byte| byte == b'\n').count();
            out.push_str(text);
            return Ok(());
        }
        for character in text.chars() {
            let after_return = std::mem::replace(&mut self.after_return, character == '\r');
            match character {
                '\0' => return Err("this is not text, or it is UTF-32; save it as UTF-8 text"),
                '\n' if after_return => {}
                // Joining files leaves byte-order marks in the middle too.
                '\u{feff}' => {}
                '\n' | '\r' | '\u{85}' | '\u{2028}' | '\u{2029}' => {
                    self.line_ends += 1;
                    out.push('\n');
                }
                _ => out.push(character),
            }
        }
        Ok(())
    }
}

/// The form of a text that begins with `start`, unless it is too early to tell. It waits for one
/// line at most, so that typed input is answered at once.
fn detect(start: &[u8], last: bool) -> Option<Form> {
    let sample = &start[..start.len().min(SAMPLE)];
    let has_line = sample.len() > 1 && sample.contains(&b'\n') && !awaits_zero(sample);
    if !(last || has_line || sample.len() == SAMPLE) {
        return None;
    }
    let marked = Encoding::for_bom(start).map(|(encoding, _)| encoding);
    Some(match marked.or_else(|| unmarked_utf16(sample)).filter(|&encoding| encoding != UTF_8) {
        Some(utf16) => Form::Utf16(utf16.new_decoder_without_bom_handling()),
        None => Form::Bytes,
    })
}

/// Other text has no zero bytes, but in UTF-16 they are half of each ASCII character. A line end
/// is the surest sign of which half, since characters such as `─` have a zero in the other.
fn unmarked_utf16(sample: &[u8]) -> Option<&'static Encoding> {
    let units = || sample.chunks_exact(2);
    let by_line_end = units().find_map(|unit| match unit {
        [b'\n' | b'\r', 0] => Some(UTF_16LE),
        [0, b'\n' | b'\r'] => Some(UTF_16BE),
        _ => None,
    });
    let mostly_zero = |half| 2 * units().filter(|unit| unit[half] == 0).count() > units().len();
    by_line_end.or(mostly_zero(1).then_some(UTF_16LE)).or(mostly_zero(0).then_some(UTF_16BE))
}

/// Whether the sample seems to end in the middle of a UTF-16 unit.
fn awaits_zero(sample: &[u8]) -> bool {
    sample.len() % 2 == 1 && sample.contains(&0)
}

/// Decodes all but an unfinished character at the end, and returns the number of bytes used.
fn decode_bytes(bytes: &[u8], last: bool, text: &mut String) -> usize {
    if let Ok(valid) = str::from_utf8(bytes) {
        text.push_str(valid);
        return bytes.len();
    }
    let mut used = 0;
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        used += chunk.valid().len();
        if !last && used + chunk.invalid().len() == bytes.len() {
            break;
        }
        text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
        used += chunk.invalid().len();
    }
    used
}
