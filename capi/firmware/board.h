#ifndef BOARD_H
#define BOARD_H

#include <stdbool.h>
#include <stddef.h>

void print(const char *text);
/* Ends the emulator, with a failure unless the condition holds. */
void require(bool condition, const char *what);
size_t heap_used(void);
int main(void);

#endif
