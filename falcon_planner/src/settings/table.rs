//! Declares each setting once, so that its field, key, description, default and range cannot drift apart.

macro_rules! settings {
    ($(
        #[doc = $group_doc:literal]
        $group:ident: $Group:ident {
            $($(#[doc = $doc:literal])+ $name:ident: $kind:ty = $default:expr $(, $range:expr)?;)+
        }
    )+) => {
        $(
            #[doc = $group_doc]
            #[derive(Clone, Debug, PartialEq)]
            #[non_exhaustive]
            pub struct $Group {
                $($(#[doc = $doc])+ pub $name: $kind,)+
            }

            impl Default for $Group {
                fn default() -> Self {
                    Self { $($name: $default,)+ }
                }
            }
        )+

        /// Every setting. A key such as `vehicle.radius` names one in YAML, on the command line and in ROS.
        #[derive(Clone, Debug, Default, PartialEq)]
        #[non_exhaustive]
        pub struct Settings {
            $(#[doc = $group_doc] pub $group: $Group,)+
        }

        impl Settings {
            /// Every setting, with its present value.
            pub fn entries(&self) -> Vec<SettingEntry> {
                vec![$($(SettingEntry {
                    key: concat!(stringify!($group), ".", stringify!($name)),
                    description: concat!($($doc),+).trim(),
                    value: self.$group.$name.value(),
                    range: None$(.or(Some($range)))?,
                },)+)+]
            }

            /// `None` if there is no such key.
            pub(super) fn assign(&mut self, key: &str, text: &str) -> Option<Result<(), &'static str>> {
                match key {
                    $($(concat!(stringify!($group), ".", stringify!($name)) => {
                        Some(<$kind as Setting>::parse(text).map(|value| self.$group.$name = value))
                    })+)+
                    _ => None,
                }
            }
        }
    };
}

pub(super) use settings;
