//! Output, time, threads, exceptions, and what there is of OS, Application and Property.

use super::text::virtual_string;
use crate::oz::machine::{Effects as E, Interrupt, Machine, Outcome, Output, Primitive as P, State};
use crate::oz::store::{Entity, Value};
use crate::trace::ThreadId;

const LARGEST_RANDOM: i64 = i32::MAX as i64;

pub const PRIMITIVES: &[P] = &[
    P::procedure("Inspector.inspect Inspect Browser.browse Browse", 1, E::PRINT, |m, a| {
        emit(m, Output::Browsed(a[0]), true)
    }),
    P::procedure("System.show Show", 1, E::PRINT.and(E::PEEK), |m, a| emit(m, Output::Shown(a[0]), true)),
    P::procedure("System.print Print", 1, E::PRINT.and(E::PEEK), |m, a| emit(m, Output::Shown(a[0]), false)),
    P::procedure("System.showInfo", 1, E::WAIT.and(E::PRINT), |m, a| {
        virtual_string(m, a[0]).and_then(|text| write(m, &(text + "\n")))
    }),
    P::procedure("System.printInfo", 1, E::WAIT.and(E::PRINT), |m, a| {
        virtual_string(m, a[0]).and_then(|text| write(m, &text))
    }),
    P::procedure("System.showError", 1, E::WAIT.and(E::PRINT), |m, a| write_error(m, a[0], "\n")),
    P::procedure("System.printError", 1, E::WAIT.and(E::PRINT), |m, a| write_error(m, a[0], "")),
    P::function("System.eq", 2, E::PEEK.and(E::SCHEDULE), |m, a| {
        Ok(Value::boolean(m.store().same_atomic(m.store().resolve(a[0]), m.store().resolve(a[1]))))
    }),
    // There is nothing to collect, no width to set and no window.
    P::procedure("System.gcDo", 0, E::NONE, |_, _| Ok(Value::UNIT)),
    P::procedure("Inspector.configure Property.put", 2, E::NONE, |_, _| Ok(Value::UNIT)),
    P::procedure("Browser.object", 1, E::NONE, |_, _| Ok(Value::UNIT)),
    P::procedure("Browser.close", 0, E::NONE, |_, _| Ok(Value::UNIT)),
    P::function("Property.get", 1, E::WAIT.and(E::CLOCK).and(E::SCHEDULE), |m, a| {
        property(m, a[0])?.ok_or_else(|| m.lack("Property.get".into()))
    }),
    P::function("Property.condGet", 2, E::WAIT.and(E::CLOCK).and(E::SCHEDULE), |m, a| {
        Ok(property(m, a[0])?.unwrap_or(a[1]))
    }),
    P::procedure("Application.exit", 1, E::WAIT.and(E::EXIT), |m, a| {
        let status = m.integer(a[0])?;
        m.exit_with(status);
        m.preempt();
        Ok(Value::UNIT)
    }),
    P::function("OS.rand", 0, E::RANDOM, |m, _| {
        let drawn = m.random().i64(0..=LARGEST_RANDOM);
        Ok(m.store_mut().integer(drawn))
    }),
    P::procedure("OS.srand", 1, E::WAIT.and(E::RANDOM), |m, a| {
        let seed = m.integer(a[0])?;
        let seed = if seed == 0 { !m.options().seed } else { seed as u64 };
        m.random().seed(seed);
        Ok(Value::UNIT)
    }),
    P::procedure("OS.randLimits", 2, E::UNIFY, |m, a| {
        let largest = m.store_mut().integer(LARGEST_RANDOM);
        m.unify(a[0], Value::count(0)).and_then(|()| m.unify(a[1], largest)).map(|()| Value::UNIT)
    }),
    P::function("OS.time Time.time", 0, E::CLOCK, |m, _| {
        let seconds = m.read_clock() / 1000;
        Ok(m.store_mut().integer(seconds as i64))
    }),
    P::function("Time.getReferenceTime", 0, E::CLOCK.and(E::SCHEDULE), |m, _| Ok(clock(m, 1))),
    P::function("Time.getMonotonicTime", 0, E::CLOCK.and(E::SCHEDULE), |m, _| Ok(clock(m, 1_000_000))),
    // A program can read no file, so every folder is as good as any other.
    P::function("OS.getCWD", 0, E::NONE, |m, _| m.make_string(".")),
    P::function("`unlinked`", 0, E::EXIT, |m, _| Err(m.lack("Module.link".into()))),
    P::procedure("Time.delay Delay", 1, E::WAIT.and(E::SLEEP), |m, a| {
        let milliseconds = m.integer(a[0])?.clamp(0, 1 << 40);
        m.delay(milliseconds as u64);
        Ok(Value::UNIT)
    }),
    P::procedure("Exception.'raise' Raise", 1, E::RAISE, |_, a| Err(Interrupt::Raise(a[0]))),
    P::procedure("Exception.raiseError", 1, E::RAISE, |m, a| {
        Err(Interrupt::Raise(m.system_exception("error", a[0])))
    }),
    P::function("Exception.error", 1, E::NONE, |m, a| Ok(m.system_exception("error", a[0]))),
    P::function("Exception.system", 1, E::NONE, |m, a| Ok(m.system_exception("system", a[0]))),
    P::function("Exception.failure", 1, E::NONE, |m, a| Ok(m.failure_with(a[0]))),
    P::function("Thread.is IsThread", 1, E::WAIT, |m, a| {
        m.test_entity(a[0], |entity| matches!(entity, Entity::Thread(_)))
    }),
    P::function("Thread.this", 0, E::NEW_STATE, |m, _| Ok(m.handle(m.running()))),
    P::function("Thread.state", 1, E::READER.and(E::SCHEDULE), |m, a| {
        let state = match thread(m, a[0]).map(|thread| m.thread(thread))? {
            thread if thread.delayed => "blocked",
            thread if thread.state().is_over() => "terminated",
            thread
                if thread.state() == State::Runnable
                    || (thread.held && thread.state() == State::Sleeping) =>
            {
                "runnable"
            }
            _ => "blocked",
        };
        Ok(m.store_mut().atom(state))
    }),
    P::function("Thread.isSuspended", 1, E::READER.and(E::SCHEDULE), |m, a| {
        thread(m, a[0]).map(|thread| Value::boolean(m.thread(thread).held))
    }),
    P::procedure("Thread.suspend", 1, E::WRITER.and(E::SCHEDULE), |m, a| {
        with_thread(m, a[0], |m, thread| m.hold(thread, true))
    }),
    P::procedure("Thread.resume", 1, E::WRITER.and(E::SCHEDULE), |m, a| {
        with_thread(m, a[0], |m, thread| m.hold(thread, false))
    }),
    P::procedure("Thread.preempt", 1, E::WAIT.and(E::YIELD), |m, a| with_thread(m, a[0], |m, _| m.preempt())),
    P::procedure("Thread.injectException", 2, E::WRITER.and(E::SCHEDULE), |m, a| inject(m, a[0], a[1])),
    P::procedure("Thread.terminate", 1, E::WRITER.and(E::SCHEDULE), |m, a| {
        let kind = m.store_mut().atom("terminate");
        let detail = m.store_mut().named_tuple("kernel", &[kind]);
        let exception = m.system_exception("system", detail);
        inject(m, a[0], exception)
    }),
    P::function("Thread.getPriority", 1, E::READER.and(E::SCHEDULE), |m, a| priority(m, a[0], None)),
    P::procedure("Thread.setPriority", 2, E::WRITER.and(E::SCHEDULE), |m, a| priority(m, a[0], Some(a[1]))),
];

fn emit(machine: &mut Machine, output: Output, ends_line: bool) -> Outcome<Value> {
    machine.emit(output, ends_line);
    Ok(Value::UNIT)
}

fn write(machine: &mut Machine, text: &str) -> Outcome<Value> {
    machine.reserve(text.len() + 64 * text.matches('\n').count())?;
    for line in text.split_inclusive('\n') {
        machine.emit(Output::Text(line.trim_end_matches('\n').into()), line.ends_with('\n'));
    }
    Ok(Value::UNIT)
}

fn write_error(machine: &mut Machine, text: Value, ending: &str) -> Outcome<Value> {
    let text = virtual_string(machine, text)? + ending;
    machine.reserve(text.len())?;
    machine.write_error(&text);
    Ok(Value::UNIT)
}

/// The time in milliseconds, multiplied by `units`.
fn clock(machine: &mut Machine, units: i64) -> Value {
    let milliseconds = i64::try_from(machine.read_clock()).unwrap_or(i64::MAX);
    machine.store_mut().integer(milliseconds.saturating_mul(units))
}

/// Only the clock has properties.
fn property(machine: &mut Machine, name: Value) -> Outcome<Option<Value>> {
    let clock = clock(machine, 1);
    Ok(match &*machine.atom(name)? {
        "time.total" | "time.user" | "time.run" => Some(clock),
        "time" => {
            let fields = ["total", "user", "run"].map(|feature| (machine.store_mut().atom(feature), clock));
            let label = machine.store().resolve(name);
            Some(machine.store_mut().record_from(label, fields.into()))
        }
        _ => None,
    })
}

fn thread(machine: &mut Machine, value: Value) -> Outcome<ThreadId> {
    machine.expect(value, "a thread", |machine, value| match machine.store().entity(value)? {
        Entity::Thread(thread) => Some(*thread),
        _ => None,
    })
}

fn with_thread(
    machine: &mut Machine,
    value: Value,
    act: impl FnOnce(&mut Machine, ThreadId),
) -> Outcome<Value> {
    thread(machine, value).map(|thread| act(machine, thread)).map(|()| Value::UNIT)
}

fn inject(machine: &mut Machine, target: Value, exception: Value) -> Outcome<Value> {
    if thread(machine, target)? == machine.running() {
        return Err(Interrupt::Raise(exception));
    }
    with_thread(machine, target, |machine, thread| machine.inject(thread, exception))
}

fn priority(machine: &mut Machine, target: Value, new: Option<Value>) -> Outcome<Value> {
    let thread = thread(machine, target)?;
    let known = |machine: &Machine, value| {
        matches!(machine.store().atom_text(value), Some("low" | "medium" | "high")).then_some(value)
    };
    let new = new.map(|new| machine.expect(new, "low, medium or high", known)).transpose()?;
    Ok(machine.priority(thread, new).unwrap_or_else(|| machine.store_mut().atom("medium")))
}
