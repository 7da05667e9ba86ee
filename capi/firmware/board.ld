/* The LM3S6965 evaluation board, a Cortex-M3. The program has no initialized data to copy. */
MEMORY {
    FLASH : ORIGIN = 0x00000000, LENGTH = 256K
    RAM : ORIGIN = 0x20000000, LENGTH = 64K
}
ENTRY(reset)
SECTIONS {
    .text : { LONG(ORIGIN(RAM) + LENGTH(RAM)) KEEP(*(.vectors)) *(.text* .rodata*) } >FLASH
    .data : { *(.data*) } >RAM
    .bss : { bss_start = .; *(.bss*) bss_end = .; } >RAM
    /DISCARD/ : { *(.ARM.exidx* .ARM.extab*) }
}
ASSERT(SIZEOF(.data) == 0, "initialized data would have to be copied")
