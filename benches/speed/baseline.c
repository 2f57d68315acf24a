/* The speed to beat: a bare interpreter for each workload, with no history, step count, overflow report,
 * bounds check or stop, and only the instructions that the workload uses.
 *
 * baseline MACHINE IMAGE INPUT prints the workload's answer. baseline.rs makes the image. */

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    uint32_t opcode, first, second;
} Instruction;

static union {
    Instruction code[256];
    uint8_t bytes[1 << 18];
    uint32_t words[1 << 16];
} image;

static uint32_t input;

static uint32_t enkel(void) {
    enum { SETT, HENT, LAGRE, PLUSS, MINUS, GANG, ER_ULIK };
    uint8_t cells[256] = {0}, akk = 0;
    const Instruction *next = image.code;
    while (1) {
        const Instruction *now = next++;
        switch (now->opcode) {
        case SETT: akk = now->first; continue;
        case HENT: akk = cells[now->first]; continue;
        case LAGRE: cells[now->first] = akk; continue;
        case PLUSS: akk += cells[now->first]; continue;
        case MINUS: akk -= cells[now->first]; continue;
        case GANG: akk *= cells[now->first]; continue;
        case ER_ULIK: if (akk != 0) next = image.code + now->first; continue;
        }
        return akk;
    }
}

static uint32_t r8(void) {
    enum { IINP, IPSH, ISTA, ILDA, IADD, ISUB, IJET, IJMP };
    uint32_t registers[8] = {0}, acc = 0;
    const Instruction *next = image.code;
    while (1) {
        const Instruction *now = next++;
        switch (now->opcode) {
        case IINP: acc = input; continue;
        case IPSH: acc = now->first; continue;
        case ISTA: registers[now->first] = acc; continue;
        case ILDA: acc = registers[now->first]; continue;
        case IADD: acc += registers[now->first]; continue;
        case ISUB: acc -= registers[now->first]; continue;
        case IJET: if (acc == 0) next = image.code + now->first; continue;
        case IJMP: next = image.code + now->first; continue;
        }
        return registers[now->first];
    }
}

static uint32_t regvm(void) {
    /* An instruction with a register as its second operand has an opcode of its own. */
    enum { MOV_R, ADD_R, SUB_R, ADD, MUL, CMP, JZ, JMP };
    uint32_t registers[4] = {0}, result = 1;
    const Instruction *next = image.code;
    while (1) {
        const Instruction *now = next++;
        switch (now->opcode) {
        case MOV_R: registers[now->first] = registers[now->second]; continue;
        case ADD_R: result = registers[now->first] += registers[now->second]; continue;
        case SUB_R: result = registers[now->first] -= registers[now->second]; continue;
        case ADD: result = registers[now->first] += now->second; continue;
        case MUL: result = registers[now->first] *= now->second; continue;
        case CMP: result = registers[now->first] - now->second; continue;
        case JZ: if (result == 0) next = image.code + now->first; continue;
        case JMP: next = image.code + now->first; continue;
        }
        return registers[now->first];
    }
}

static inline unsigned word_at(const uint8_t *high) {
    return high[0] << 8 | high[1];
}

static uint32_t abc(void) {
    enum { JMP = 1, JGZ, ADD = 4, SUB, LDA = 10, LDB, LDC, STR = 14, MUL = 20, DIV, RLA = 26, RLB, LD1 = 29 };
    uint8_t *memory = image.bytes, *next = memory;
    uint16_t a = 0, b = 0, c = 0;
    while (1) {
        switch (*next++) {
        case JMP: next = memory + word_at(next); continue;
        case JGZ: next = c > 0 ? memory + word_at(next) : next + 2; continue;
        case ADD: c = a + b; continue;
        case SUB: c = a - b; continue;
        case MUL: c = (unsigned)a * b; continue;
        case DIV: c = a / b; continue;
        case LDA: a = word_at(memory + word_at(next)); next += 2; continue;
        case LDB: b = word_at(memory + word_at(next)); next += 2; continue;
        case LDC: c = word_at(next); next += 2; continue;
        case STR: memcpy(memory + word_at(next), (uint8_t[]){c >> 8, c}, 2); next += 2; continue;
        case RLA: a = c; continue;
        case RLB: b = c; continue;
        case LD1: b = 1; continue;
        }
        return word_at(memory + 3);
    }
}

static uint32_t vnvm(void) {
    enum { PUSH, POP, CALL, ADD = 5, SUB, ISEQUAL, IF, RETURN, SCAN = 13, EXEC };
    uint32_t *memory = image.words, *top = memory + memory[2], ip = memory[3];
    while (1) {
        uint32_t word = memory[ip++];
        switch ((uint8_t)word) {
        case PUSH: *top-- = memory[word >> 8]; continue;
        case POP: memory[word >> 8] = *++top; continue;
        case CALL: *top-- = ip; ip = word >> 8; continue;
        case ADD: memory[word >> 16] += memory[(uint8_t)(word >> 8)]; continue;
        case SUB: memory[word >> 16] -= memory[(uint8_t)(word >> 8)]; continue;
        case ISEQUAL: *top-- = memory[word >> 16] == memory[(uint8_t)(word >> 8)]; continue;
        case IF: if (memory[word >> 8] != 1) ip++; continue;
        case RETURN: ip = *++top; continue;
        case SCAN: memory[word >> 8] = input; continue;
        case EXEC: ip = word >> 8; continue;
        }
        return memory[word >> 8];
    }
}

int main(int count, char **arguments) {
    static const struct {
        const char *name;
        uint32_t (*run)(void);
    } machines[] = {{"enkel", enkel}, {"r8", r8}, {"regvm", regvm}, {"abc", abc}, {"vnvm", vnvm}};
    if (count != 4) return EXIT_FAILURE;
    FILE *file = fopen(arguments[2], "rb");
    if (file == NULL || fread(&image, 1, sizeof image, file) == 0) return EXIT_FAILURE;
    input = strtoul(arguments[3], NULL, 10);
    for (size_t index = 0; index < sizeof machines / sizeof *machines; index++) {
        if (strcmp(machines[index].name, arguments[1]) == 0) {
            printf("%lu\n", (unsigned long)machines[index].run());
            return EXIT_SUCCESS;
        }
    }
    return EXIT_FAILURE;
}
