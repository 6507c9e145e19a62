#include "textflag.h"
#include "stubs.h"

// A stub calls a closure as compiled code does, with its address in DX, and
// leaves the arguments where they are. It takes 7 + 2 bytes.
#define STUB(i) MOVQ ·closures+((i)*8)(SB), DX; BYTE $0xff; BYTE $0x22 // JMP (DX)

TEXT row<>(SB), NOSPLIT|NOFRAME, $0-0
	ALL_STUBS
	RET

TEXT ·stubs(SB), NOSPLIT, $0-16
	LEAQ row<>(SB), AX
	MOVQ AX, first+0(FP)
	MOVQ $9, stride+8(FP)
	RET

TEXT ·Goroutine(SB), NOSPLIT, $0-8
	MOVQ (TLS), AX
	MOVQ AX, ret+0(FP)
	RET

// A goroutine starts with the low and high ends of its stack.
TEXT ·StackUsed(SB), NOSPLIT, $0-8
	MOVQ (TLS), AX
	MOVQ 8(AX), AX
	SUBQ SP, AX
	MOVQ AX, ret+0(FP)
	RET
