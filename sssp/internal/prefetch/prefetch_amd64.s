//go:build gc && !purego

#include "textflag.h"

// func Range(first, last unsafe.Pointer)
TEXT ·Range(SB), NOSPLIT, $0-16
	MOVQ       first+0(FP), AX
	MOVQ       last+8(FP), BX
	PREFETCHT0 (AX)
	PREFETCHT0 64(AX)
	PREFETCHT0 (BX)
	RET
