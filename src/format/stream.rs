//! The format over `std::io`.
//!
//! A reader asks for one part of a set at a time: a field, the tables or a payload. It checks that
//! before it asks for the next, as reading on after a fault could block for ever on a pipe or a socket.

use core::mem::MaybeUninit;
use std::io::{self, ErrorKind, Read, Seek, Write};

use super::FormatErrorKind::{OutOfMemory, Truncated};
pub use super::header::Header;
use super::header::Shape;
use super::payload::{self, Spelling};
use super::write::Output;
use super::{FormatError, Input};
use crate::arch::Writer;
use crate::chunk::Chunk;
use crate::memory::{AllocError, List};

/// Parts up to this size are read on the stack.
const SMALL: usize = 256;
/// A buffer grows by this much, or by what has already arrived, ahead of the bytes to fill it.
const STEP: usize = 8192;

/// Holds one part of the input. It grows with what arrives, never with what a header claims.
struct Buffer {
    small: [u8; SMALL],
    large: List<u8>,
}

impl Buffer {
    #[inline]
    fn new() -> Self {
        Self { small: [0; SMALL], large: List::new() }
    }

    #[cfg_attr(for_speed, inline(always))]
    fn fill<R: Read>(&mut self, reader: &mut Counted<R>, len: usize) -> io::Result<&[u8]> {
        let start = reader.position;
        if len <= SMALL {
            reader.read(&mut self.small[..len], start)?;
            return Ok(&self.small[..len]);
        }
        let mut filled = 0;
        while filled < len {
            let end = len.min(self.large.len().max(filled + filled.max(STEP)));
            self.large.fill_to(end, 0).map_err(out_of_memory)?;
            reader.read(&mut self.large[filled..end], start)?;
            filled = end;
        }
        Ok(&self.large[..len])
    }
}

pub fn out_of_memory(_: AllocError) -> io::Error {
    OutOfMemory.at(0).into()
}

struct Counted<R> {
    reader: R,
    position: u64,
}

impl<R: Read> Counted<R> {
    /// Fills `out`, which belongs to the part that starts at `start`.
    #[inline]
    fn read(&mut self, out: &mut [u8], start: u64) -> io::Result<()> {
        self.position += out.len() as u64;
        self.reader.read_exact(out).map_err(|error| match error.kind() {
            // An error that the reader made itself says more than ours would.
            ErrorKind::UnexpectedEof if error.get_ref().is_none() => Truncated.at(start).into(),
            _ => error,
        })
    }
}

/// Takes from a reader exactly the bytes that are asked for.
pub struct StreamInput<R> {
    source: Counted<R>,
    buffer: Buffer,
}

impl<R: Read> Input for StreamInput<R> {
    type Error = io::Error;

    #[inline]
    fn position(&self) -> u64 {
        self.source.position
    }

    #[inline]
    fn take(&mut self, len: usize) -> io::Result<&[u8]> {
        self.buffer.fill(&mut self.source, len)
    }

    fn blame_width(mut error: io::Error) -> io::Error {
        if let Some(cause) = error.get_mut().and_then(|cause| cause.downcast_mut::<FormatError>()) {
            *cause = cause.resembling_bitmap();
        }
        error
    }
}

/// What to do with the containers of a set as they go by.
pub trait Visitor<R> {
    /// Called first, once the header has arrived whole, with the number of values that it claims.
    fn expect(&mut self, header: &Header<'_>, len: u64) -> Result<(), AllocError>;
    /// May pass over containers from `index` on with [`StreamInput::seek_by`], but not the last.
    /// The set starts at `base`. Returns the index that is next.
    #[inline]
    fn leap(
        &mut self,
        _: &Header<'_>,
        index: usize,
        _base: u64,
        _: &mut StreamInput<R>,
    ) -> io::Result<usize> {
        Ok(index)
    }
    /// May pass over a payload of `size` bytes, and says if it did.
    #[inline]
    fn skip(&mut self, _key: u16, _size: usize, _: &mut StreamInput<R>) -> io::Result<bool> {
        Ok(false)
    }
    fn visit(&mut self, key: u16, chunk: Chunk<'_>, spelling: Spelling) -> Result<(), AllocError>;
}

impl<R: Read> StreamInput<R> {
    #[inline]
    pub fn new(reader: R) -> Self {
        Self { source: Counted { reader, position: 0 }, buffer: Buffer::new() }
    }

    /// Reads one 32-bit set, validating each container before `visitor` sees it.
    #[inline]
    pub fn read_set(&mut self, visitor: &mut impl Visitor<R>) -> io::Result<()> {
        let base = self.position();
        let shape = Shape::read(self)?;
        let mut tables = Buffer::new();
        let header = Header::new(shape, tables.fill(&mut self.source, shape.tables_size())?);
        let len = u64::from(header.check(base)?.surplus) + shape.count as u64;
        visitor.expect(&header, len).map_err(out_of_memory)?;
        let mut index = 0;
        while index < shape.count {
            index = visitor.leap(&header, index, base, self)?;
            let size = payload::enter(&header, index, base, self)?;
            if !visitor.skip(header.key(index), size, self)? {
                let position = self.position();
                let chunk = header.chunk(index, self.take(size)?);
                visitor
                    .visit(header.key(index), chunk, payload::validate(chunk, position)?)
                    .map_err(out_of_memory)?;
            }
            index += 1;
        }
        Ok(())
    }
}

impl<R: Read + Seek> StreamInput<R> {
    /// Passes `len` bytes, which may not be there.
    pub fn seek_by(&mut self, len: u64) -> io::Result<()> {
        self.source.position += len;
        self.source.reader.seek_relative(len as i64)
    }

    /// Passes `len` bytes. The last is read, because seeking alone succeeds past the end.
    pub fn seek_past(&mut self, len: usize) -> io::Result<()> {
        let start = self.position();
        self.seek_by(len as u64 - 1)?;
        self.source.read(&mut [0], start)
    }
}

const STAGE: usize = 1024;

/// Gathers small pieces, so that a writer sees few calls.
pub struct Staged<'a, W> {
    writer: W,
    stage: Writer<'a, u8>,
}

impl<W: Write> Staged<'_, W> {
    /// Runs `write`, then hands over what is still gathered.
    #[inline]
    pub fn write_with(
        writer: W,
        write: impl FnOnce(&mut Staged<'_, W>) -> io::Result<()>,
    ) -> io::Result<()> {
        let room = &mut [const { MaybeUninit::uninit() }; STAGE];
        let mut staged = Staged { writer, stage: Writer::new(room) };
        write(&mut staged)?;
        staged.writer.write_all(staged.stage.written())
    }

    #[inline(never)]
    fn hand_over(&mut self) -> io::Result<()> {
        self.writer.write_all(self.stage.written())?;
        self.stage.truncate(0);
        Ok(())
    }
}

impl<W: Write> Output for Staged<'_, W> {
    type Error = io::Error;

    #[cfg_attr(for_speed, inline(always))]
    fn put(&mut self, bytes: &[u8]) -> io::Result<()> {
        let is_large = bytes.len() > STAGE / 8;
        if is_large || bytes.len() > self.stage.spare() {
            if self.stage.len() > 0 {
                self.hand_over()?;
            }
            if is_large {
                return self.writer.write_all(bytes);
            }
        }
        self.stage.extend_from_slice(bytes);
        Ok(())
    }

    #[inline]
    fn put_prefix<const N: usize>(&mut self, bytes: &[u8; N], len: usize) -> io::Result<()> {
        if self.stage.spare() < N {
            self.hand_over()?;
        }
        self.stage.extend_from_prefix(*bytes, len);
        Ok(())
    }

    #[cfg_attr(for_speed, inline(always))]
    fn put_words(&mut self, count: usize, mut word: impl FnMut(usize) -> u32) -> io::Result<()> {
        let mut done = 0;
        loop {
            let batch = (count - done).min(self.stage.spare() / 4);
            self.stage.extend_with_groups(batch, |index| word(done + index).to_le_bytes());
            done += batch;
            if done == count {
                return Ok(());
            }
            self.hand_over()?;
        }
    }
}
