//! Messages of packages that need not be installed when this one is built: MAVROS, PX4, px4ctrl and TF.
//!
//! A field is named by its path, such as `header.stamp.sec`.

use anyhow::{Context, Result, anyhow, bail};
use falcon_planner::Vec3;
use rclrs::{
    ArrayValue, ArrayValueMut, DynamicMessageMetadata, DynamicMessageView, DynamicMessageViewMut,
    DynamicPublisher, MessageTypeName, SimpleValue, SimpleValueMut, Value, ValueMut,
};

use super::node::Node;
use crate::convert;
use crate::topics::OptionalTopic;

/// The topic's type, if its package is installed.
pub fn installed(topic: &OptionalTopic) -> Result<MessageTypeName> {
    let kind = MessageTypeName::try_from(topic.type_name)?;
    match DynamicMessageMetadata::new(kind.clone()) {
        Ok(_) => Ok(kind),
        Err(_) => bail!(
            "cannot load {}: install and source the package {}",
            topic.type_name,
            kind.package_name
        ),
    }
}

/// A publisher of such messages.
pub struct DynamicOutput {
    publisher: DynamicPublisher,
    kind: DynamicMessageMetadata,
}

impl DynamicOutput {
    pub fn new(node: &Node, topic: OptionalTopic) -> Result<Self> {
        let kind = installed(&topic)?;
        let publisher = node
            .ros
            .create_dynamic_publisher(kind.clone(), topic.topic.options())?;
        Ok(Self {
            publisher,
            kind: DynamicMessageMetadata::new(kind)?,
        })
    }

    /// Checks that the installed type has the fields that `fill` writes, and sends nothing.
    pub fn check(&self, fill: impl FnOnce(&mut DynamicMessageViewMut) -> Result<()>) -> Result<()> {
        fill(&mut self.kind.create()?.view_mut())
    }

    pub fn send(&self, fill: impl FnOnce(&mut DynamicMessageViewMut) -> Result<()>) -> Result<()> {
        let mut message = self.kind.create()?;
        fill(&mut message.view_mut())?;
        Ok(self.publisher.publish(message)?)
    }

    pub fn has_subscribers(&self) -> bool {
        self.publisher
            .get_subscription_count()
            .is_ok_and(|count| count > 0)
    }
}

/// Writes a number into a field of any of the numeric types that these messages use.
pub fn set_number(message: &mut DynamicMessageViewMut, path: &str, number: f64) -> Result<()> {
    edit(message, path, &mut |field| {
        match field {
            SimpleValueMut::Double(field) => *field = number,
            SimpleValueMut::Float(field) => *field = number as f32,
            SimpleValueMut::Int32(field) => *field = number as i32,
            SimpleValueMut::Uint32(field) => *field = number as u32,
            SimpleValueMut::Uint16(field) => *field = number as u16,
            SimpleValueMut::Uint8(field) => *field = number as u8,
            _ => bail!("the field `{path}` is not a number"),
        }
        Ok(())
    })
}

pub fn set_flag(message: &mut DynamicMessageViewMut, path: &str) -> Result<()> {
    edit(message, path, &mut |field| {
        let SimpleValueMut::Boolean(field) = field else {
            bail!("the field `{path}` is not a bool")
        };
        *field = true;
        Ok(())
    })
}

pub fn set_array(message: &mut DynamicMessageViewMut, name: &str, vector: &Vec3) -> Result<()> {
    let Some(ValueMut::Array(ArrayValueMut::FloatArray([x, y, z]))) = message.get_mut(name) else {
        bail!("the installed message type has no float32[3] `{name}`")
    };
    (*x, *y, *z) = (vector.x as f32, vector.y as f32, vector.z as f32);
    Ok(())
}

pub fn set_text(message: &mut DynamicMessageViewMut, path: &str, text: &str) -> Result<()> {
    edit(message, path, &mut |field| {
        let SimpleValueMut::String(field) = field else {
            bail!("the field `{path}` is not a string")
        };
        *field = text.into();
        Ok(())
    })
}

pub fn set_vector(message: &mut DynamicMessageViewMut, path: &str, vector: &Vec3) -> Result<()> {
    for (axis, value) in ["x", "y", "z"].into_iter().zip(vector) {
        set_number(message, &format!("{path}.{axis}"), *value)?;
    }
    Ok(())
}

pub fn set_header(message: &mut DynamicMessageViewMut, stamp: f64, frame: &str) -> Result<()> {
    let stamp = convert::time(stamp);
    set_number(message, "header.stamp.sec", stamp.sec.into())?;
    set_number(message, "header.stamp.nanosec", stamp.nanosec.into())?;
    set_text(message, "header.frame_id", frame)
}

fn edit(
    message: &mut DynamicMessageViewMut,
    path: &str,
    write: &mut dyn FnMut(SimpleValueMut) -> Result<()>,
) -> Result<()> {
    let (name, rest) = path.split_once('.').unwrap_or((path, ""));
    match message.get_mut(name) {
        Some(ValueMut::Simple(SimpleValueMut::Message(mut inner))) => edit(&mut inner, rest, write),
        Some(ValueMut::Simple(field)) => write(field),
        _ => bail!("the installed message type has no field `{name}`"),
    }
}

fn field<'a>(message: &DynamicMessageView<'a>, path: &str) -> Result<SimpleValue<'a>> {
    let (name, rest) = path.split_once('.').unwrap_or((path, ""));
    let value = message
        .get(name)
        .with_context(|| format!("the installed message type has no field `{name}`"))?;
    match value {
        Value::Simple(SimpleValue::Message(inner)) => field(&inner, rest),
        Value::Simple(value) => Ok(value),
        _ => Err(anyhow!("the field `{name}` is a list")),
    }
}

pub fn number(message: &DynamicMessageView, path: &str) -> Result<f64> {
    let SimpleValue::Double(number) = field(message, path)? else {
        bail!("the field `{path}` is not a float64")
    };
    Ok(*number)
}

pub fn unsigned(message: &DynamicMessageView, path: &str) -> Result<u64> {
    match field(message, path)? {
        SimpleValue::Uint8(number) => Ok((*number).into()),
        SimpleValue::Uint64(number) => Ok(*number),
        _ => bail!("the field `{path}` is not a uint8 or uint64"),
    }
}

pub fn array<const N: usize>(message: &DynamicMessageView, name: &str) -> Result<[f64; N]> {
    match message.get(name) {
        Some(Value::Array(ArrayValue::FloatArray(numbers))) if numbers.len() == N => {
            Ok(std::array::from_fn(|index| numbers[index].into()))
        }
        _ => bail!("the installed message type has no float32[{N}] `{name}`"),
    }
}

pub fn flag(message: &DynamicMessageView, path: &str) -> Result<bool> {
    let SimpleValue::Boolean(flag) = field(message, path)? else {
        bail!("the field `{path}` is not a bool")
    };
    Ok(*flag)
}

pub fn text(message: &DynamicMessageView, path: &str) -> Result<String> {
    let SimpleValue::String(text) = field(message, path)? else {
        bail!("the field `{path}` is not a string")
    };
    Ok(text.to_string())
}
