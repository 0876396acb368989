#include "methods/descriptors/network.h"

// The assembler copies the file in, so the program and the library work wherever they are put.
asm(".pushsection .rodata\n"
    ".hidden reconstruct_model_begin, reconstruct_model_end\n"
    "reconstruct_model_begin: .incbin \"" RECONSTRUCT_MODEL
    "\"\n"
    "reconstruct_model_end:\n"
    ".popsection");
extern "C" const char reconstruct_model_begin[];
extern "C" const char reconstruct_model_end[];

namespace reconstruct {

std::string_view built_in_model() { return {reconstruct_model_begin, reconstruct_model_end}; }

}  // namespace reconstruct
