fn main() -> std::process::ExitCode {
    // musl reports only the part of the stack that is in use, so each deep walk would map a new stack of its own.
    #[cfg(target_env = "musl")]
    return stacker::grow(8 << 20, ozstep::main);
    #[cfg(not(target_env = "musl"))]
    ozstep::main()
}
