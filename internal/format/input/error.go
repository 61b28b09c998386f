// Package input reads the text files that people type or save, and describes
// what is wrong with them.
package input

import (
	"fmt"
	"strings"
)

// Error is a fault in what the user gave us. A fault that does not stop the
// run is an Error too, handed back in a list of warnings.
type Error struct {
	File    string // as the user named it
	Line    int    // from 1; 0 where no one line is at fault
	Problem string // what is wrong, with the value
	Fix     string // what to do about it
}

func (e *Error) Error() string {
	var b strings.Builder
	if e.File != "" {
		b.WriteString(e.File)
		if e.Line > 0 {
			fmt.Fprintf(&b, ":%d", e.Line)
		}
		b.WriteString(": ")
	}
	b.WriteString(e.Problem)
	if e.Fix != "" {
		b.WriteString("; " + e.Fix)
	}
	return b.String()
}
