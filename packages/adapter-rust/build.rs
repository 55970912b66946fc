//! Turns the client's version, which is also this package's, into the switches that src/compat.rs reads.

fn main() {
    let number = |text: &str| text.parse::<u64>().expect("Cargo has checked the version");
    let version = (
        number(env!("CARGO_PKG_VERSION_MAJOR")),
        number(env!("CARGO_PKG_VERSION_MINOR")),
    );
    for (switch, first) in [("since_0_13", (0, 13)), ("since_0_14", (0, 14))] {
        println!("cargo:rustc-check-cfg=cfg({switch})");
        if version >= first {
            println!("cargo:rustc-cfg={switch}");
        }
    }
}
