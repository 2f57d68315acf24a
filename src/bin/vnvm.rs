fn main() -> std::process::ExitCode {
    stepback::vnvm_main()
}
