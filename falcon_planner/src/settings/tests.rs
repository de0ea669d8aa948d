use super::Settings;

fn read(text: &str) -> Result<Settings, String> {
    serde_json::from_str(text).map_err(|error| error.to_string())
}

#[test]
fn settings_come_back_from_serde_as_they_went_in() {
    let mut settings = Settings::default();
    settings.set("vehicle.max_speed", "1.25").unwrap();
    settings.set("mission.return_home", "true").unwrap();
    settings.set("map.no_fly_boxes", "0 0 0 1 2 3").unwrap();
    assert_eq!(
        read(&serde_json::to_string(&settings).unwrap()),
        Ok(settings.clone())
    );

    let nested = r#"{"vehicle": {"max_speed": 1.25}, "mission.return_home": "yes",
        "map": {"no_fly_boxes": [[0, 0, 0, 1, 2, 3]]}}"#;
    assert_eq!(read(nested), Ok(settings));
}

#[test]
fn serde_gives_the_messages_of_set_and_validate() {
    for (text, message) in [
        (
            r#"{"vehicle": {"max_sped": 1}}"#,
            "did you mean `vehicle.max_speed`?",
        ),
        (
            r#"{"vehicle.radius": true}"#,
            "`vehicle.radius` is `true`, but must be a number",
        ),
        (r#"{"sensor.range": 500}"#, "must be from 1 to 50"),
        (r#"{"sensor.range": null}"#, "a value for `sensor.range`"),
    ] {
        let error = read(text).unwrap_err();
        assert!(error.contains(message), "{error}");
    }
}
