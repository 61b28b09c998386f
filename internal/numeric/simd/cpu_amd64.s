//go:build amd64 && !purego

#include "textflag.h"

// func getMode() Mode
TEXT ·getMode(SB), NOSPLIT, $0-4
	STMXCSR ret+0(FP)
	RET

// func setMode(m Mode)
TEXT ·setMode(SB), NOSPLIT, $0-4
	LDMXCSR m+0(FP)
	RET
