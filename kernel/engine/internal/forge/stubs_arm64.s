#include "textflag.h"
#include "stubs.h"

// A stub calls a closure as compiled code does, with its address in R26, and
// leaves the arguments where they are. It takes five instructions.
#define STUB(i) MOVD $·closures+((i)*8)(SB), R26; MOVD (R26), R26; MOVD (R26), R16; JMP (R16)

TEXT row<>(SB), NOSPLIT|NOFRAME, $0-0
	ALL_STUBS
	RET

TEXT ·stubs(SB), NOSPLIT, $0-16
	MOVD $row<>(SB), R0
	MOVD R0, first+0(FP)
	MOVD $20, R0
	MOVD R0, stride+8(FP)
	RET

TEXT ·Goroutine(SB), NOSPLIT, $0-8
	MOVD g, ret+0(FP)
	RET

// A goroutine starts with the low and high ends of its stack.
TEXT ·StackUsed(SB), NOSPLIT, $0-8
	MOVD 8(g), R0
	MOVD RSP, R1
	SUB  R1, R0
	MOVD R0, ret+0(FP)
	RET
