//! Reads a file or standard input as text, however it was saved.

mod decode;

use std::fs::File;
use std::io::{self, BufRead, Read};
use std::path::Path;

use decode::Decoder;

/// A stream of UTF-8 with `\n` line ends and no byte-order mark.
///
/// The source is UTF-8, or UTF-16 with or without a mark. Other bytes are read as Windows-1252.
/// Every error names the source.
pub struct Input {
    name: String,
    source: Box<dyn Read>,
    decoder: Decoder,
    raw: Vec<u8>,
    text: String,
    consumed: usize,
    ended: bool,
}

impl Input {
    /// Opens a file, or standard input for `-`.
    pub fn open(path: &Path) -> io::Result<Self> {
        if path == Path::new("-") {
            return Ok(Self::new("standard input", io::stdin()));
        }
        let name = path.display().to_string();
        let file = File::open(path).map_err(|error| unreadable(&name, &error))?;
        Ok(Self::new(name, file))
    }

    /// Reads from any source.
    pub fn new(name: impl Into<String>, source: impl Read + 'static) -> Self {
        Self {
            name: name.into(),
            source: Box::new(source),
            decoder: Decoder::default(),
            raw: vec![0; 1 << 15],
            text: String::new(),
            consumed: 0,
            ended: false,
        }
    }

    /// The path, or `standard input`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// All the text that is left.
    pub fn read_all(&mut self) -> io::Result<String> {
        io::read_to_string(self)
    }
}

impl BufRead for Input {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        while self.consumed == self.text.len() && !self.ended {
            let length = self.source.read(&mut self.raw).map_err(|e| unreadable(&self.name, &e))?;
            self.ended = length == 0;
            self.consumed = 0;
            self.text.clear();
            if let Err(cause) = self.decoder.decode(&self.raw[..length], self.ended, &mut self.text)
            {
                self.ended = true;
                self.text.clear();
                let message = format!("{}, line {}: {cause}", self.name, self.decoder.line());
                return Err(io::Error::new(io::ErrorKind::InvalidData, message));
            }
        }
        Ok(&self.text.as_bytes()[self.consumed..])
    }

    fn consume(&mut self, amount: usize) {
        self.consumed += amount;
    }
}

impl Read for Input {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.fill_buf()?.read(buffer)?;
        self.consume(length);
        Ok(length)
    }
}

fn unreadable(name: &str, error: &io::Error) -> io::Error {
    io::Error::new(error.kind(), format!("cannot read {name}: {error}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A pipe that delivers one byte at a time.
    struct Trickle(std::vec::IntoIter<u8>);

    impl Read for Trickle {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            self.0.next().as_slice().read(buffer)
        }
    }

    /// The text or the error, which must not depend on how the bytes arrive.
    fn read(bytes: &[u8]) -> Result<String, String> {
        let read = |mut input: Input| input.read_all().map_err(|error| error.to_string());
        let whole = read(Input::new("f", io::Cursor::new(bytes.to_vec())));
        assert_eq!(read(Input::new("f", Trickle(Vec::from(bytes).into_iter()))), whole);
        whole
    }

    fn utf16(text: &str, bytes_of: fn(u16) -> [u8; 2]) -> Vec<u8> {
        text.encode_utf16().flat_map(bytes_of).collect()
    }

    #[test]
    fn reads_unicode_with_or_without_a_mark() {
        for text in ["", "1", "% café ♛ 😀\nX in 1..2\n", "┌──┐\n│12│\n"] {
            for marked in [text.to_owned(), format!("\u{feff}{text}")] {
                assert_eq!(read(marked.as_bytes()).as_deref(), Ok(text));
                assert_eq!(read(&utf16(&marked, u16::to_le_bytes)).as_deref(), Ok(text));
                assert_eq!(read(&utf16(&marked, u16::to_be_bytes)).as_deref(), Ok(text));
            }
        }
    }

    #[test]
    fn reads_other_bytes_as_windows_1252() {
        assert_eq!(read(b"caf\xe9 \x93\xb7\x94\n\xe9").as_deref(), Ok("café “·”\né"));
    }

    #[test]
    fn reads_every_line_end() {
        let text = "a\r\nb\rc\n\r\nd\u{2028}e\u{85}\u{feff}f\r";
        assert_eq!(read(text.as_bytes()).as_deref(), Ok("a\nb\nc\n\nd\ne\nf\n"));
    }

    #[test]
    fn refuses_what_is_not_text() {
        let error = |bytes: &[u8]| read(bytes).unwrap_err();
        assert!(error(b"1\n2\nPK\x03\x04\0\0").starts_with("f, line 3: this is not text"));
        assert!(error(b"\xff\xfe\0\0a\0\0\0").contains("UTF-32"));
        assert_eq!(
            error(b"\xff\xfea\0\n\0b"),
            "f, line 2: the UTF-16 text is damaged or cut short"
        );
    }
}
