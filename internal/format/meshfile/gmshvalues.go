package meshfile

import (
	"encoding/binary"
	"math"
	"strings"

	"swe-da/internal/format/scan"
)

// gmshValues reads the values in a section of a Gmsh file, text or binary.
type gmshValues struct {
	*scan.Scanner
	order     binary.ByteOrder // nil for text
	sizeBytes int              // of a count or a tag in a binary file
	section   string
	field     int // the next on a text line
}

// line returns the current line, which a binary file does not have.
func (v *gmshValues) line() int {
	if v.order != nil {
		return 0
	}
	return v.Line
}

// textRecord moves to the next line of the section.
func (v *gmshValues) textRecord(what string) {
	v.field = 0
	if v.Need(what+" in $"+v.section) && strings.HasPrefix(v.Fields[0], "$") {
		v.FailAt(v.line(), "correct the count, or restore the missing lines", "$%s lists fewer entries than it counts: it ends where %s should be", v.section, what)
	}
}

// record starts the values of one entry, which in a text file are one line.
func (v *gmshValues) record(what string) {
	if v.order != nil {
		return
	}
	if rest := v.Rest(); rest != "" && rest[0] >= '0' && rest[0] <= '9' { // spares building a message
		v.field = 0
		v.Next()
		return
	}
	v.textRecord(what)
}

// bits reads an unsigned binary value of n bytes.
func (v *gmshValues) bits(n int, what string) uint64 {
	taken, ok := v.Take(n)
	switch {
	case !ok:
		v.FailAt(0, "copy or export it again", "the file is cut short: it ends before %s in $%s", what, v.section)
		return 0
	case n == 4:
		return uint64(v.order.Uint32([]byte(taken)))
	}
	return v.order.Uint64([]byte(taken))
}

func (v *gmshValues) integer(what string) int {
	if v.order != nil {
		return int(int32(v.bits(4, what)))
	}
	v.field++
	return v.Int(v.field-1, what)
}

// size reads a count or a tag of format 4.1.
func (v *gmshValues) size(what string) int {
	if v.order != nil {
		return int(v.bits(v.sizeBytes, what))
	}
	return v.integer(what)
}

func (v *gmshValues) count(what string) int { return v.Limit(v.size(what), what, Limit) }

// textCount reads a count that is a line of text even in a binary file.
func (v *gmshValues) textCount(what string) int {
	v.textRecord(what)
	return v.Count(0, what, Limit)
}

func (v *gmshValues) float(what string) float64 {
	if v.order == nil {
		v.field++
		return v.Float(v.field-1, what)
	}
	x := math.Float64frombits(v.bits(8, what))
	if math.IsNaN(x) || math.IsInf(x, 0) {
		v.FailAt(0, "export the mesh again", "%s in $%s is %g, which is not a finite number", what, v.section, x)
	}
	return x
}

// depth is like float, but may be NaN.
func (v *gmshValues) depth(what string) float64 {
	if v.order == nil {
		v.field++
		return depthField(v.Scanner, v.field-1, what)
	}
	if x := math.Float64frombits(v.bits(8, what)); !math.IsInf(x, 0) {
		return x
	}
	return math.NaN()
}

// end reads the line that closes the section.
func (v *gmshValues) end() {
	if v.Need("$End"+v.section) && !strings.EqualFold(v.Fields[0], "$End"+v.section) {
		v.FailAt(v.line(), "correct the count", "$%s lists more entries than it counts, or is cut short: $End%[1]s should be here", v.section)
	}
}

// skip passes over what is left of the section.
func (v *gmshValues) skip() {
	for v.Need("$End"+v.section) && !strings.EqualFold(v.Fields[0], "$End"+v.section) {
	}
}
