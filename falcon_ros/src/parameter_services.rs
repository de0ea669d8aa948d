//! The services behind `ros2 param`. Those of rclrs can neither check a value nor say why one is refused.

use anyhow::{Context, Result, ensure};
use rclrs::vendor::rcl_interfaces::msg::rmw::{
    ListParametersResult, Parameter, ParameterDescriptor, ParameterValue as RawValue,
    SetParametersResult,
};
use rclrs::vendor::rcl_interfaces::srv::rmw as srv;
use rclrs::{ClockType, ParameterValue};

use crate::parameters::{CHANGEABLE, text_of};
use crate::runtime::{Declared, Node, ParameterTable, Worker};

pub fn start(node: &Node) -> Result<()> {
    let is_simulated = matches!(node.ros.get_clock().clock_type(), ClockType::RosTime);
    let use_sim_time = Declared {
        value: ParameterValue::Bool(is_simulated),
        description: "Take the time from /clock.".into(),
        limits: String::new(),
    };
    node.table
        .declared()
        .insert("use_sim_time".into(), use_sim_time);

    let worker = Worker::new(node, node.table.clone());
    worker.serve_parameters::<srv::ListParameters>("list_parameters", |table, request| {
        srv::ListParameters_Response {
            result: list(table, &request),
        }
    })?;
    worker.serve_parameters::<srv::GetParameters>("get_parameters", |table, request| {
        let values = request
            .names
            .iter()
            .map(|name| value(table, &name.to_string()));
        srv::GetParameters_Response {
            values: values.collect(),
        }
    })?;
    worker.serve_parameters::<srv::GetParameterTypes>(
        "get_parameter_types",
        |table, request| {
            let types = request
                .names
                .iter()
                .map(|name| value(table, &name.to_string()).type_);
            srv::GetParameterTypes_Response {
                types: types.collect(),
            }
        },
    )?;
    worker.serve_parameters::<srv::DescribeParameters>(
        "describe_parameters",
        |table, request| {
            let descriptors = request
                .names
                .iter()
                .map(|name| describe(table, &name.to_string()));
            srv::DescribeParameters_Response {
                descriptors: descriptors.collect(),
            }
        },
    )?;
    worker.serve_parameters::<srv::SetParameters>("set_parameters", |table, request| {
        let results = request
            .parameters
            .chunks(1)
            .map(|one| answer(set(table, one)));
        srv::SetParameters_Response {
            results: results.collect(),
        }
    })?;
    worker.serve_parameters::<srv::SetParametersAtomically>(
        "set_parameters_atomically",
        |table, request| srv::SetParametersAtomically_Response {
            result: answer(set(table, &request.parameters)),
        },
    )
}

fn list(table: &ParameterTable, request: &srv::ListParameters_Request) -> ListParametersResult {
    // A depth of zero means any.
    let is_shallow =
        |rest: &str| request.depth == 0 || (rest.matches('.').count() as u64) < request.depth;
    let is_listed = |name: &&String| {
        let is_under = |prefix: String| {
            **name == prefix
                || name
                    .strip_prefix(&format!("{prefix}."))
                    .is_some_and(is_shallow)
        };
        let mut prefixes = request.prefixes.iter().map(ToString::to_string);
        (request.prefixes.is_empty() && is_shallow(name)) || prefixes.any(is_under)
    };

    let declared = table.declared();
    let names: Vec<&str> = declared
        .keys()
        .filter(is_listed)
        .map(String::as_str)
        .collect();
    let mut prefixes: Vec<&str> = names
        .iter()
        .filter_map(|name| Some(name.rsplit_once('.')?.0))
        .collect();
    prefixes.dedup();
    ListParametersResult {
        names: names.into_iter().map(Into::into).collect(),
        prefixes: prefixes.into_iter().map(Into::into).collect(),
    }
}

fn value(table: &ParameterTable, name: &str) -> RawValue {
    table
        .declared()
        .get(name)
        .map(|declared| declared.value.clone().into())
        .unwrap_or_default()
}

fn describe(table: &ParameterTable, name: &str) -> ParameterDescriptor {
    let mut descriptor = ParameterDescriptor {
        name: name.into(),
        type_: value(table, name).type_,
        ..Default::default()
    };
    if let Some(declared) = table.declared().get(name) {
        descriptor.description = declared.description.as_str().into();
        descriptor.additional_constraints = declared.limits.as_str().into();
        descriptor.dynamic_typing = true;
        descriptor.read_only = !CHANGEABLE.contains(&name) || table.setter.get().is_none();
    }
    descriptor
}

fn set(table: &ParameterTable, parameters: &[Parameter]) -> Result<()> {
    let mut assignments = Vec::new();
    for parameter in parameters {
        let name = parameter.name.to_string();
        let cause = if table.declared().contains_key(&name) {
            "is read once, at start, so restart the nodes to change it"
        } else {
            "is no parameter of this node"
        };
        ensure!(
            CHANGEABLE.contains(&name.as_str()),
            "`{name}` {cause}. In flight, trajectory_node takes {}",
            CHANGEABLE.join(", ")
        );
        let value = ParameterValue::try_from(parameter.value.clone());
        let text = text_of(
            &name,
            &value.with_context(|| format!("`{name}` cannot be unset"))?,
        )?;
        assignments.push((name, text));
    }
    let setter = table.setter.get();
    setter.context("set it on trajectory_node, once that is up: it stops the vehicle, and tells the other nodes")?(assignments)
}

fn answer(result: Result<()>) -> SetParametersResult {
    let reason = result.as_ref().err().map(|error| format!("{error:#}"));
    SetParametersResult {
        successful: result.is_ok(),
        reason: reason.unwrap_or_default().as_str().into(),
    }
}
