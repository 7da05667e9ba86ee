//! Lays the program out for the board that the target is run on.

use std::{env, fs};

fn main() -> std::io::Result<()> {
    let (flash, ram, ram_size): (u32, u32, u32) = match &*env::var("CARGO_CFG_TARGET_ARCH").unwrap()
    {
        "arm" => (0, 0x2000_0000, 64 << 10),
        "aarch64" => (0x4010_0000, 0x4080_0000, 1 << 20),
        _ => (0x8000_0000, 0x8080_0000, 64 << 10),
    };
    // The emulator loads each section where it runs, so no start-up code has to copy data.
    let script = format!(
        "ENTRY(reset) stack_top = {ram} + {ram_size};
        SECTIONS {{
            .text {flash} : {{ KEEP(*(.start)) *(.text*) }}
            .rodata : {{ *(.rodata* .srodata*) }}
            . = {ram};
            .data : {{ *(.data* .sdata*) }}
            .bss : {{ *(.bss* .sbss*) }}
            /DISCARD/ : {{ *(.ARM.exidx* .eh_frame*) }}
        }}"
    );
    let path = format!("{}/board.x", env::var("OUT_DIR").unwrap());
    println!("cargo::rustc-link-arg=-T{path}");
    fs::write(path, script)
}
