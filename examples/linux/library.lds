/* Rust gives each function a section, and the kernel would list every one in sysfs. */
SECTIONS {
	.text 0 : { *(.text .text.*) }
	.rodata 0 : { *(.rodata .rodata.*) }
	.data 0 : { *(.data .data.*) }
	.bss 0 : { *(.bss .bss.*) }
	/DISCARD/ : { *(.llvmbc .llvmcmd .eh_frame __patchable_function_entries) }
}
