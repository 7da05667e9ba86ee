/* A QEMU plugin that adds up the instructions that its guest executes, in the file that
   INSTRUCTION_COUNT names. The guest maps that file too, and so has the sum for a clock. */
#include <fcntl.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

/* The parts of QEMU 7.2's plugin interface that are used, for which Debian has no header. */
typedef uint64_t plugin_id;
typedef struct translation_block translation_block;
enum inline_operation { ADD_U64 };
size_t qemu_plugin_tb_n_insns(const translation_block *);
void qemu_plugin_register_vcpu_tb_exec_inline(translation_block *, enum inline_operation, void *, uint64_t);
void qemu_plugin_register_vcpu_tb_trans_cb(plugin_id, void (*)(plugin_id, translation_block *));

const int qemu_plugin_version = 1;
static void *executed;

static void count_executions(plugin_id plugin, translation_block *block) {
    (void)plugin;
    qemu_plugin_register_vcpu_tb_exec_inline(block, ADD_U64, executed, qemu_plugin_tb_n_insns(block));
}

static int refuse(const char *what) {
    perror(what);
    return -1;
}

int qemu_plugin_install(plugin_id plugin) {
    const char *path = getenv("INSTRUCTION_COUNT");
    if (path == NULL) {
        fputs("INSTRUCTION_COUNT must name a file\n", stderr);
        return -1;
    }
    int descriptor = open(path, O_CREAT | O_TRUNC | O_RDWR, 0600);
    if (descriptor == -1 || ftruncate(descriptor, sizeof(uint64_t)) == -1) return refuse(path);
    executed = mmap(NULL, sizeof(uint64_t), PROT_READ | PROT_WRITE, MAP_SHARED, descriptor, 0);
    if (executed == MAP_FAILED) return refuse(path);
    close(descriptor);
    qemu_plugin_register_vcpu_tb_trans_cb(plugin, count_executions);
    return 0;
}
