//! MCAP storage, read as a stream so that a file without its index still opens.

use std::collections::HashMap;
use std::io::Read;

use anyhow::{Result, ensure};
use mcap::records::{Record, op};
use mcap::sans_io::linear_reader::{LinearReadEvent, LinearReader, LinearReaderOptions};

use super::message::{MAX_RECORD, Message, Topic, Visitor};

/// A damaged header may ask for any amount, so the buffer grows only as real bytes arrive.
const MAX_READ: usize = 1 << 20;

pub fn read(
    file: &mut dyn Read,
    is_wanted: &dyn Fn(&Topic) -> bool,
    visit: Visitor<'_>,
) -> Result<()> {
    let options = LinearReaderOptions::default()
        .with_record_length_limit(MAX_RECORD)
        .with_validate_chunk_crcs(true);
    let mut reader = LinearReader::new_with_options(options);
    let (mut schemas, mut topics) = (HashMap::new(), HashMap::new());
    while let Some(event) = reader.next_event() {
        let record = match event? {
            LinearReadEvent::Record {
                opcode: opcode @ (op::SCHEMA | op::CHANNEL | op::MESSAGE),
                data,
            } => {
                ensure!(
                    has_sound_lengths(opcode, data),
                    "a name is longer than the record that holds it"
                );
                mcap::parse_record(opcode, data)?
            }
            LinearReadEvent::Record { .. } => continue,
            LinearReadEvent::ReadRequest(needed) => {
                let count = file.read(reader.insert(needed.min(MAX_READ)))?;
                reader.notify_read(count);
                continue;
            }
        };

        match record {
            Record::Schema { header, .. } => {
                schemas.insert(header.id, header.name);
            }
            Record::Channel(channel) => {
                let topic = Topic {
                    name: channel.topic,
                    kind: schemas.get(&channel.schema_id).cloned().unwrap_or_default(),
                };
                topics.insert(channel.id, Some(topic).filter(is_wanted));
            }
            Record::Message { header, data } => {
                if let Some(Some(topic)) = topics.get(&header.channel_id) {
                    let message = Message {
                        topic,
                        logged: header.log_time as f64 * 1e-9,
                        bytes: &data,
                    };
                    if !visit(message) {
                        break;
                    }
                }
            }
            _ => {}
        }
    }
    Ok(())
}

/// The `mcap` crate reserves whatever a string's length asks for, before it looks at the record's size.
fn has_sound_lengths(opcode: u8, data: &[u8]) -> bool {
    fn after_field(data: &[u8]) -> Option<&[u8]> {
        let (length, rest) = data.split_first_chunk()?;
        rest.get(u32::from_le_bytes(*length) as usize..)
    }
    let after_names = |ids: usize| data.get(ids..).and_then(after_field).and_then(after_field);
    match opcode {
        op::SCHEMA => after_names(2).and_then(after_field).is_some(),
        op::CHANNEL => after_names(4).is_some_and(|metadata| {
            let Some(beyond) = after_field(metadata) else {
                return false;
            };
            let entries = &metadata[4..metadata.len() - beyond.len()];
            std::iter::successors(Some(entries), |rest| after_field(rest)).any(<[u8]>::is_empty)
        }),
        _ => true,
    }
}
