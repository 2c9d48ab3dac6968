//go:build gc && !purego

#include "textflag.h"

// func Range(first, last unsafe.Pointer)
TEXT ·Range(SB), NOSPLIT, $0-16
	MOVD first+0(FP), R0
	MOVD last+8(FP), R1
	PRFM (R0), PLDL1KEEP
	PRFM 64(R0), PLDL1KEEP
	PRFM (R1), PLDL1KEEP
	RET
