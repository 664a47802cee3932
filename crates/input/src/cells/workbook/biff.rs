//! The records of an xls file ([MS-XLS]), and the fields within them.

use encoding_rs::Encoding;

const CONTINUE: u16 = 0x003c;

/// The unread data of a record, which may go on in the records after it.
#[derive(Clone, Copy)]
pub(super) struct Fields<'a> {
    data: &'a [u8],
    after: &'a [u8],
    /// The encoding of text in a file of Excel 95. Later ones have Unicode.
    legacy: Option<&'static Encoding>,
}

/// The kind and the fields of the first record of `stream`; none if it is cut short.
pub(super) fn record<'a>(stream: &'a [u8], legacy: Option<&'static Encoding>) -> Option<(u16, Fields<'a>)> {
    let (&[kind_low, kind_high, length_low, length_high], rest) = stream.split_first_chunk()?;
    let (data, after) = rest.split_at_checked(u16::from_le_bytes([length_low, length_high]).into())?;
    Some((u16::from_le_bytes([kind_low, kind_high]), Fields { data, after, legacy }))
}

impl<'a> Fields<'a> {
    /// The stream after this record.
    pub fn after(self) -> &'a [u8] {
        self.after
    }

    /// How many bytes are left in this record itself.
    pub fn left(self) -> usize {
        self.data.len()
    }

    /// Moves on to the continuation, if all is read. Returns whether there is any more to read.
    fn has_more(&mut self) -> bool {
        while self.data.is_empty() {
            let Some((CONTINUE, next)) = record(self.after, self.legacy) else { return false };
            *self = next;
        }
        true
    }

    pub fn bytes<const N: usize>(&mut self) -> Option<[u8; N]> {
        let mut bytes = [0; N];
        for byte in &mut bytes {
            *byte = self.up_to(1)?[0];
        }
        Some(bytes)
    }

    pub fn byte(&mut self) -> Option<u8> {
        self.bytes().map(u8::from_le_bytes)
    }

    pub fn word(&mut self) -> Option<u32> {
        self.bytes().map(|bytes| u16::from_le_bytes(bytes).into())
    }

    pub fn words<const N: usize>(&mut self) -> Option<[u32; N]> {
        Vec::from_iter((0..N).map_while(|_| self.word())).try_into().ok()
    }

    pub fn long(&mut self) -> Option<u32> {
        self.bytes().map(u32::from_le_bytes)
    }

    pub fn skip(&mut self, mut count: usize) -> Option<()> {
        while count > 0 {
            count -= self.up_to(count)?.len();
        }
        Some(())
    }

    /// At least one byte, and at most `count`.
    fn up_to(&mut self, count: usize) -> Option<&'a [u8]> {
        self.has_more().then_some(())?;
        self.data.split_off(..count.min(self.data.len()))
    }

    /// A number in the short form: the top of a float or a whole number, perhaps in hundredths.
    pub fn short_number(&mut self) -> Option<f64> {
        let bits = self.long()?;
        let value = match bits & 2 {
            0 => f64::from_bits(u64::from(bits & !3) << 32),
            _ => f64::from(bits.cast_signed() >> 2),
        };
        Some(if bits & 1 == 0 { value } else { value / 100.0 })
    }

    /// A string whose length takes two bytes.
    pub fn string(&mut self) -> Option<String> {
        let length = self.word()?;
        self.letters(length as usize)
    }

    /// A string whose length takes one.
    pub fn short_string(&mut self) -> Option<String> {
        let length = self.byte()?;
        self.letters(length.into())
    }

    fn letters(&mut self, length: usize) -> Option<String> {
        const IS_WIDE: u8 = 1;
        const HAS_PHONETICS: u8 = 4;
        const HAS_FONTS: u8 = 8;
        if let Some(encoding) = self.legacy {
            let bytes = (0..length).map(|_| self.byte()).collect::<Option<Vec<u8>>>()?;
            return Some(encoding.decode_without_bom_handling(&bytes).0.into_owned());
        }
        // Some programs leave out the flags of an empty string.
        let mut flags = self.byte().or((length == 0).then_some(0))?;
        let fonts = if flags & HAS_FONTS == 0 { 0 } else { self.word()? };
        let phonetics = if flags & HAS_PHONETICS == 0 { 0 } else { self.long()? };
        let mut units = Vec::new();
        for _ in 0..length {
            // Each continuation says anew how wide its letters are.
            if self.data.is_empty() {
                flags = self.byte()?;
            }
            units.push(if flags & IS_WIDE == 0 { self.byte()?.into() } else { self.word()? as u16 });
        }
        self.skip(4 * fonts as usize + phonetics as usize)?;
        Some(String::from_utf16_lossy(&units))
    }
}
