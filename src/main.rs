fn main() -> std::process::ExitCode {
    ozstep::main()
}
