/* Starts the board, and talks to the emulator by semihosting. */
#include "board.h"

#include <uproar.h>

enum { WRITE_TEXT = 0x04, EXIT = 0x18, EXIT_SUCCEEDED = 0x20026, EXIT_FAILED = 0x20023 };

static void call_host(uintptr_t operation, uintptr_t argument) {
    register uintptr_t r0 __asm__("r0") = operation, r1 __asm__("r1") = argument;
    __asm__ volatile("bkpt 0xAB" : "+r"(r0) : "r"(r1) : "memory");
}

void print(const char *text) { call_host(WRITE_TEXT, (uintptr_t)text); }

void require(bool condition, const char *what) {
    print(condition ? "ok: " : "FAIL: ");
    print(what);
    print("\n");
    if (!condition) call_host(EXIT, EXIT_FAILED);
}

void uproar_host_panic(const char *file, size_t file_size, uint32_t line) {
    (void)file, (void)file_size, (void)line;
    for (;;) require(false, "uproar panicked");
}

static void trapped(void) { require(false, "the processor trapped"); }

void reset(void);
void reset(void) {
    extern char bss_start[], bss_end[];
    for (volatile char *byte = bss_start; byte < bss_end; byte++) *byte = 0;
    call_host(EXIT, main() == 0 ? EXIT_SUCCEEDED : EXIT_FAILED);
}

__attribute__((section(".vectors"), used)) static void (*const vectors[])(void) = {reset, trapped, trapped};
