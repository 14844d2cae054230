use burstlab::shell::{traces, worker::Worker};
use burstlab::{Report, Scenario};
use serde_json::{Value, json};
use std::io::Write;
use std::process::{Command, Stdio};

pub fn scenario(model: &str, fields: Value) -> Value {
    with(json!({"version": 1, "model": model}), fields)
}

/// `base` with top-level fields replaced, or removed where `changes` has null.
pub fn with(mut base: Value, changes: Value) -> Value {
    let object = base.as_object_mut().unwrap();
    object.extend(changes.as_object().unwrap().clone());
    object.retain(|_, value| !value.is_null());
    base
}

pub fn parse(scenario: &Value) -> Scenario {
    Scenario::parse(&scenario.to_string()).unwrap_or_else(|error| panic!("{error}\n{scenario}"))
}

pub fn solve(scenario: &Value) -> Report {
    parse(scenario).solve().unwrap_or_else(|error| panic!("{error}\n{scenario}"))
}

pub fn measure(scenario: &Value, name: &str) -> f64 {
    solve(scenario).measure(name).unwrap_or_else(|| panic!("no {name} in {scenario}"))
}

pub fn as_json(report: &Report) -> Value {
    serde_json::from_str(&report.to_json()).unwrap()
}

pub fn numbers(list: &Value) -> Vec<f64> {
    list.as_array().unwrap().iter().map(|number| number.as_f64().unwrap()).collect()
}

#[track_caller]
pub fn refusal(scenario: &Value) -> String {
    Scenario::parse(&scenario.to_string())
        .and_then(|scenario| scenario.solve())
        .expect_err("it should be refused")
        .to_string()
}

#[track_caller]
pub fn assert_says(message: &str, parts: &[&str]) {
    for part in parts {
        assert!(message.contains(part), "\"{message}\" should say \"{part}\"");
    }
}

#[track_caller]
pub fn assert_close(found: f64, expected: f64, tolerance: f64) {
    assert!((found - expected).abs() <= tolerance * expected.abs(), "{found:e} should be {expected:e}");
}

#[track_caller]
pub fn assert_all_close(found: &[f64], expected: &[f64], tolerance: f64) {
    assert!(!found.is_empty() && found.len() == expected.len(), "{} entries should be {}", found.len(), expected.len());
    found.iter().zip(expected).for_each(|(&found, &expected)| assert_close(found, expected, tolerance));
}

/// The reply of a new worker, or its refusal. An operation that starts with `trace_` goes to the worker for traces.
pub fn ask_with(mut request: Value, bytes: &[u8]) -> Result<Value, String> {
    let unreadable = |error: serde_json::Error| error.to_string();
    let reply = if let Some(op) = request["op"].as_str().unwrap().strip_prefix("trace_") {
        request["op"] = json!(op);
        traces::answer(serde_json::from_value(request).map_err(unreadable)?, bytes).map(|reply| json!(reply))
    } else {
        Worker::default().answer(serde_json::from_value(request).map_err(unreadable)?).map(|reply| json!(reply))
    };
    let told = |error: Value| format!("{}: {}", error["field"].as_str().unwrap(), error["message"].as_str().unwrap());
    reply.map(|mut reply| reply["reply"].take()).map_err(|error| told(json!(error)))
}

#[track_caller]
pub fn ask(request: Value) -> Value {
    ask_with(request, &[]).unwrap()
}

pub fn load(path: &str) -> Value {
    serde_json::from_str(&std::fs::read_to_string(format!("{}/{path}", env!("CARGO_MANIFEST_DIR"))).unwrap()).unwrap()
}

pub struct Output {
    pub code: Option<i32>,
    pub out: String,
    pub err: String,
}

pub fn run(mut command: Command, input: &[u8]) -> Output {
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    // A refusal can come before all of the input is read.
    let _ = child.stdin.take().unwrap().write_all(input);
    let output = child.wait_with_output().unwrap();
    Output {
        code: output.status.code(),
        out: String::from_utf8(output.stdout).unwrap(),
        err: String::from_utf8(output.stderr).unwrap(),
    }
}

pub fn burstlab(arguments: &[&str], input: impl AsRef<[u8]>) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_burstlab"));
    command.args(arguments);
    run(command, input.as_ref())
}

impl Output {
    #[track_caller]
    pub fn json(&self) -> Value {
        assert_eq!(self.code, Some(0), "{}", self.err);
        serde_json::from_str(&self.out).unwrap()
    }

    #[track_caller]
    pub fn assert_refused(&self, parts: &[&str]) {
        assert_eq!((self.code, self.out.as_str()), (Some(2), ""), "{}", self.err);
        assert_says(&self.err, parts);
    }
}

pub fn mm1(load: f64, fields: Value) -> Value {
    with(scenario("multi-server", json!({"arrival_rate": load, "service_rate": 1, "servers": 1})), fields)
}

pub fn b3() -> Value {
    load("benches/workloads/tagged-16.json")
}

/// A test for each model, which calls `check` with the model's name.
macro_rules! check_each {
    ($($model:ident),+) => {$(
        #[test]
        fn $model() {
            check(&stringify!($model).replace('_', "-"));
        }
    )+};
}
pub(crate) use check_each;
