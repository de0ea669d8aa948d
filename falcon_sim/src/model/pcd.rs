//! The Point Cloud Library's PCD: `ascii`, `binary` and `binary_compressed`.

use falcon_planner::Vec3;

use super::scalar::Scalar;
use super::text::{narrowed, number, on_line, split_header, truncated};
use super::{Kind, MAX_FILE_BYTES, Model, check_count};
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

pub(super) fn parse(bytes: &[u8]) -> Parsed<Model> {
    let bytes = narrowed(bytes);
    let (lines, body) = split_header(&bytes, "DATA")?;
    let header = Header::parse(&lines)?;
    let points = match values(&lines, "data")
        .and_then(<[_]>::first)
        .map_or("", String::as_str)
    {
        "ascii" => header.read_text(&String::from_utf8_lossy(body), lines.len()),
        "binary" => header.read_binary(body, false),
        "binary_compressed" => header.read_binary(&header.decompress(body)?, true),
        other => Err(format!(
            "`DATA` is {}, but must be ascii, binary or binary_compressed",
            quote(other)
        )),
    };
    points.map(Model::cloud)
}

fn values<'a>(lines: &'a [Vec<String>], key: &str) -> Option<&'a [String]> {
    lines
        .iter()
        .filter_map(|words| words.split_first())
        .find(|(first, _)| *first == key)
        .map(|(_, rest)| rest)
}

impl Header {
    fn parse(lines: &[Vec<String>]) -> Parsed<Self> {
        let names = values(lines, "fields")
            .or(values(lines, "columns"))
            .ok_or("the header has no `FIELDS` line")?;
        let entry = |key: &str, index: usize, default: &'static str| match values(lines, key) {
            None => Ok(default),
            Some(words) => words
                .get(index)
                .map(String::as_str)
                .ok_or(format!("`{}` is too short", key.to_uppercase())),
        };
        let field = |(index, name): (usize, &String)| {
            let scalar = match (
                entry("type", index, "f")?,
                number(Some(entry("size", index, "4")?))?,
            ) {
                ("f", 4) => Scalar::Single,
                ("f", 8) => Scalar::Double,
                ("i", size @ (1 | 2 | 4 | 8)) => Scalar::Signed(size),
                ("u", size @ (1 | 2 | 4 | 8)) => Scalar::Unsigned(size),
                (kind, size) => {
                    return Err(format!(
                        "no field can have type {} and size {size}",
                        quote(kind)
                    ));
                }
            };
            Ok(Field {
                name: name.clone(),
                scalar,
                count: number::<u16>(Some(entry("count", index, "1")?))?.into(),
            })
        };
        let fields = names
            .iter()
            .enumerate()
            .map(field)
            .collect::<Parsed<Vec<_>>>()?;
        let axis = |name| {
            let found = fields
                .iter()
                .position(|field| field.name == name && field.count > 0);
            found.ok_or(format!("the points have no field `{name}`"))
        };
        let whole = |key, default| number::<usize>(Some(entry(key, 0, default)?));
        let points = match values(lines, "points") {
            Some(_) => whole("points", "0")?,
            None => whole("width", "0")?.saturating_mul(whole("height", "1")?),
        };
        check_count(Kind::Cloud, points)?;
        Ok(Self {
            axes: [axis("x")?, axis("y")?, axis("z")?],
            fields,
            points,
        })
    }

    fn read_text(&self, text: &str, first_line: usize) -> Parsed<Vec<Vec3>> {
        let column = |end: usize, has_padding: bool| -> usize {
            self.fields[..end]
                .iter()
                .filter(|field| has_padding || field.name != "_")
                .map(|field| field.count)
                .sum()
        };
        // Writers differ on whether padding fields are printed.
        let layouts = [true, false].map(|all| {
            (
                column(self.fields.len(), all),
                self.axes.map(|axis| column(axis, all)),
            )
        });
        let (mut points, mut words) = (Vec::new(), Vec::new());
        for (index, line) in (first_line..)
            .zip(text.lines())
            .filter(|(_, line)| !line.trim().is_empty())
        {
            if points.len() == self.points {
                return Err(on_line(index)(format!(
                    "the header promises only {} points",
                    self.points
                )));
            }
            words.clear();
            words.extend(line.split_ascii_whitespace().take(layouts[0].0));
            let Some((_, columns)) = layouts.iter().find(|(width, _)| *width <= words.len()) else {
                return Err(on_line(index)(
                    "the point has too few values; is the file truncated?".into(),
                ));
            };
            let [x, y, z] =
                columns.map(|column| number(Some(words[column])).map_err(on_line(index)));
            points.push(Vec3::new(x?, y?, z?));
        }
        if points.len() < self.points {
            Err(truncated(self.points, "points", points.len()))
        } else {
            Ok(points)
        }
    }

    /// The bytes that the first `end` fields take in one point. Compressed data leaves padding out.
    fn width(&self, end: usize, has_padding: bool) -> usize {
        let stored = self.fields[..end]
            .iter()
            .filter(|field| has_padding || field.name != "_");
        stored.map(|field| field.scalar.size() * field.count).sum()
    }

    fn decompress(&self, body: &[u8]) -> Parsed<Vec<u8>> {
        let (sizes, data) = body
            .split_first_chunk::<8>()
            .ok_or_else(|| truncated(self.points, "points", 0))?;
        let [packed, unpacked] =
            [0, 1].map(|index| u32::from_le_bytes(sizes.as_chunks().0[index]) as usize);
        let data = data
            .get(..packed)
            .ok_or_else(|| truncated(packed, "compressed bytes", data.len()))?;
        let fits = [true, false]
            .iter()
            .any(|all| self.width(self.fields.len(), *all) * self.points == unpacked);
        if !fits || unpacked > packed * LZF_MAX_RATIO || unpacked as u64 > MAX_FILE_BYTES {
            return Err(format!(
                "the compressed data's stated size, {unpacked} bytes, does not fit the header"
            ));
        }
        lzf::decompress(data, unpacked).map_err(|_| "the compressed data is damaged".into())
    }

    /// Plain data holds point after point; decompressed data holds field after field.
    fn read_binary(&self, data: &[u8], is_by_field: bool) -> Parsed<Vec<Vec3>> {
        let has_padding =
            !is_by_field || data.len() >= self.width(self.fields.len(), true) * self.points;
        let step = self.width(self.fields.len(), has_padding);
        if data.len() / step < self.points {
            return Err(truncated(self.points, "points", data.len() / step));
        }
        let columns = self.axes.map(|axis| {
            let (Field { scalar, count, .. }, offset) =
                (&self.fields[axis], self.width(axis, has_padding));
            if is_by_field {
                (*scalar, offset * self.points, scalar.size() * count)
            } else {
                (*scalar, offset, step)
            }
        });
        let point = |index: usize| {
            columns.map(|(scalar, start, step)| {
                scalar
                    .read(&data[start + index * step..], false)
                    .unwrap_or(f64::NAN)
            })
        };
        Ok((0..self.points).map(|index| point(index).into()).collect())
    }
}
