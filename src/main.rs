/// A recording is a few very long arenas. This allocator puts them on huge pages where the system
/// has them, which saves most of the time that would go on page faults.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    ozstep::main()
}
