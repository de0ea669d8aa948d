//! The Point Cloud Library's PCD: `ascii`, `binary` and `binary_compressed`.
//!
//! Not `pcd-rs` 0.13: it panics on compressed data that is shorter than the header says, allocates 4 GiB if a file of
//! under 200 bytes asks for it, refuses a blank line, and rounds text to single precision.

use falcon_planner::Vec3;

use super::mesh_or_cloud::{Kind, Model, check_count};
use super::scalar::{ByteOrder, Scalar};
use super::text::{narrowed, number, on_line, split_header, truncated};
use super::tuning::MAX_FILE_BYTES;
use crate::error::{Parsed, quote};

/// Three bytes of LZF stand for at most 264.
const LZF_MAX_RATIO: usize = 88;

struct Field {
    name: String,
    scalar: Scalar,
    count: usize,
}

struct Header {
    fields: Vec<Field>,
    /// Which fields are x, y and z.
    axes: [usize; 3],
    points: usize,
}

/// Writers differ on whether text and compressed data hold the padding fields, which are named `_`.
#[derive(Clone, Copy, PartialEq)]
enum Padding {
    Stored,
    LeftOut,
}

/// What one point takes, and where its x, y and z are: in words for text, and in bytes for binary data.
struct Layout {
    width: usize,
    offsets: [usize; 3],
}

/// Where binary data keeps one coordinate of all the points.
struct Column {
    scalar: Scalar,
    start: usize,
    step: usize,
}

pub(super) fn parse(bytes: &[u8]) -> Parsed<Model> {
    let bytes = narrowed(bytes);
    let (lines, body) = split_header(&bytes, "DATA")?;
    let header = Header::parse(&lines)?;

    let encoding = values(&lines, "data").and_then(<[_]>::first);
    let points = match encoding.map_or("", String::as_str) {
        "ascii" => header.read_text(&String::from_utf8_lossy(body), lines.len()),
        "binary" => header.read_by_point(body),
        "binary_compressed" => header.read_by_field(&header.decompress(body)?),
        other => Err(format!(
            "`DATA` is {}, but must be ascii, binary or binary_compressed",
            quote(other)
        )),
    };
    points.map(Model::cloud)
}

/// The words after `key` on its line of the header.
fn values<'a>(lines: &'a [Vec<String>], key: &str) -> Option<&'a [String]> {
    lines
        .iter()
        .filter_map(|words| words.split_first())
        .find(|(first, _)| *first == key)
        .map(|(_, rest)| rest)
}

/// One of those words, or `default` if there is no such line.
fn value<'a>(
    lines: &'a [Vec<String>],
    key: &str,
    index: usize,
    default: &'a str,
) -> Parsed<&'a str> {
    let Some(words) = values(lines, key) else {
        return Ok(default);
    };
    let word = words.get(index).map(String::as_str);
    word.ok_or_else(|| format!("`{}` is too short", key.to_uppercase()))
}

impl Field {
    fn parse(lines: &[Vec<String>], index: usize, name: &str) -> Parsed<Self> {
        let kind = value(lines, "type", index, "f")?;
        let size = number(Some(value(lines, "size", index, "4")?))?;
        let scalar = match (kind, size) {
            ("f", 4) => Scalar::Single,
            ("f", 8) => Scalar::Double,
            ("i", 1 | 2 | 4 | 8) => Scalar::Signed(size),
            ("u", 1 | 2 | 4 | 8) => Scalar::Unsigned(size),
            _ => {
                let kind = quote(kind);
                return Err(format!("no field can have type {kind} and size {size}"));
            }
        };
        let count: u16 = number(Some(value(lines, "count", index, "1")?))?;

        Ok(Self {
            name: name.into(),
            scalar,
            count: count.into(),
        })
    }

    fn words(&self) -> usize {
        self.count
    }

    fn bytes(&self) -> usize {
        self.scalar.size() * self.count
    }
}

impl Header {
    fn parse(lines: &[Vec<String>]) -> Parsed<Self> {
        let names = values(lines, "fields")
            .or(values(lines, "columns"))
            .ok_or("the header has no `FIELDS` line")?;
        let mut fields = Vec::new();
        for (index, name) in names.iter().enumerate() {
            fields.push(Field::parse(lines, index, name)?);
        }

        let whole = |key, default| number::<usize>(Some(value(lines, key, 0, default)?));
        let points = match values(lines, "points") {
            Some(_) => whole("points", "0")?,
            None => whole("width", "0")?.saturating_mul(whole("height", "1")?),
        };
        check_count(Kind::Cloud, points)?;

        let axis = |name| {
            let found = fields
                .iter()
                .position(|field| field.name == name && field.count > 0);
            found.ok_or(format!("the points have no field `{name}`"))
        };
        let axes = [axis("x")?, axis("y")?, axis("z")?];
        Ok(Self {
            fields,
            axes,
            points,
        })
    }

    fn layout(&self, padding: Padding, size: fn(&Field) -> usize) -> Layout {
        let is_stored = |field: &&Field| padding == Padding::Stored || field.name != "_";
        let before = |end: usize| self.fields[..end].iter().filter(is_stored).map(size).sum();
        Layout {
            width: before(self.fields.len()),
            offsets: self.axes.map(before),
        }
    }

    fn read_text(&self, text: &str, first_line: usize) -> Parsed<Vec<Vec3>> {
        let padded = self.layout(Padding::Stored, Field::words);
        let unpadded = self.layout(Padding::LeftOut, Field::words);

        let mut points = Vec::new();
        let mut words = Vec::new();
        for (index, line) in (first_line..).zip(text.lines()) {
            if line.trim().is_empty() {
                continue;
            }
            if points.len() == self.points {
                let cause = format!("the header promises only {} points", self.points);
                return Err(on_line(index)(cause));
            }

            words.clear();
            words.extend(line.split_ascii_whitespace().take(padded.width));
            let layout = if words.len() == padded.width {
                &padded
            } else {
                &unpadded
            };
            if words.len() < layout.width {
                let cause = "the point has too few values; is the file truncated?";
                return Err(on_line(index)(cause.into()));
            }

            let coordinate = |column: usize| number(Some(words[column])).map_err(on_line(index));
            let [x, y, z] = layout.offsets.map(coordinate);
            points.push(Vec3::new(x?, y?, z?));
        }

        self.check_holds(points.len())?;
        Ok(points)
    }

    fn decompress(&self, body: &[u8]) -> Parsed<Vec<u8>> {
        let (sizes, data) = body
            .split_first_chunk::<8>()
            .ok_or_else(|| truncated(self.points, "points", 0))?;
        let (sizes, _) = sizes.as_chunks();
        let packed = u32::from_le_bytes(sizes[0]) as usize;
        let unpacked = u32::from_le_bytes(sizes[1]) as usize;
        let data = data
            .get(..packed)
            .ok_or_else(|| truncated(packed, "compressed bytes", data.len()))?;

        let fits = |padding| self.layout(padding, Field::bytes).width * self.points == unpacked;
        let fits_header = fits(Padding::Stored) || fits(Padding::LeftOut);
        if !fits_header || unpacked > packed * LZF_MAX_RATIO || unpacked as u64 > MAX_FILE_BYTES {
            return Err(format!(
                "the compressed data's stated size, {unpacked} bytes, does not fit the header"
            ));
        }
        lzf::decompress(data, unpacked).map_err(|_| "the compressed data is damaged".into())
    }

    /// Plain binary data holds point after point.
    fn read_by_point(&self, data: &[u8]) -> Parsed<Vec<Vec3>> {
        let layout = self.layout(Padding::Stored, Field::bytes);
        self.check_holds(data.len() / layout.width)?;

        let columns = [0, 1, 2].map(|axis| Column {
            scalar: self.fields[self.axes[axis]].scalar,
            start: layout.offsets[axis],
            step: layout.width,
        });
        Ok(self.read_columns(data, &columns))
    }

    /// Decompressed data holds field after field.
    fn read_by_field(&self, data: &[u8]) -> Parsed<Vec<Vec3>> {
        let mut layout = self.layout(Padding::Stored, Field::bytes);
        if data.len() < layout.width * self.points {
            layout = self.layout(Padding::LeftOut, Field::bytes);
        }
        self.check_holds(data.len() / layout.width)?;

        let columns = [0, 1, 2].map(|axis| {
            let field = &self.fields[self.axes[axis]];
            Column {
                scalar: field.scalar,
                start: layout.offsets[axis] * self.points,
                step: field.bytes(),
            }
        });
        Ok(self.read_columns(data, &columns))
    }

    fn read_columns(&self, data: &[u8], columns: &[Column; 3]) -> Vec<Vec3> {
        let point = |index: usize| {
            columns.each_ref().map(|column| {
                let bytes = &data[column.start + index * column.step..];
                let value = column.scalar.read(bytes, ByteOrder::Little);
                value.unwrap_or(f64::NAN)
            })
        };
        (0..self.points).map(|index| point(index).into()).collect()
    }

    fn check_holds(&self, found: usize) -> Parsed<()> {
        if found < self.points {
            return Err(truncated(self.points, "points", found));
        }
        Ok(())
    }
}
