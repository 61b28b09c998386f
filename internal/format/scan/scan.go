// Package scan reads files of numbers line by line, as Fortran programs write
// and read them.
package scan

import (
	"fmt"
	"strconv"
	"strings"

	"swe-da/internal/format/input"
)

// Scanner walks through a text. It keeps the first fault, after which it reads
// nothing and returns zeros, so a parser need only ask OK in its loops.
type Scanner struct {
	File     string
	Line     int      // of the current line, from 1
	Text     string   // the current line
	Fields   []string // its values, without any comment
	Warnings []*input.Error

	rest string
	err  *input.Error
}

// New returns a Scanner before the first line of text.
func New(file, text string) *Scanner { return &Scanner{File: file, rest: text} }

// Open reads and decodes a file of at most limit bytes.
func Open(path string, limit int64) (*Scanner, error) {
	text, err := input.ReadText(path, limit)
	return New(path, text), err
}

// NextLine moves to the next line, blank or not, and reports whether there is one.
func (s *Scanner) NextLine() bool {
	if s.err != nil || s.rest == "" {
		s.Text, s.Fields = "", s.Fields[:0]
		return false
	}
	s.Text, s.rest, _ = strings.Cut(s.rest, "\n")
	s.Line++
	s.Fields = split(s.Fields[:0], s.Text)
	return true
}

// Next moves to the next line that has values, and reports whether there is one.
func (s *Scanner) Next() bool {
	for s.NextLine() {
		if len(s.Fields) > 0 {
			return true
		}
	}
	return false
}

// Peek returns another Scanner, on the next line that has values.
func (s *Scanner) Peek() *Scanner {
	ahead := &Scanner{File: s.File, Line: s.Line, rest: s.rest}
	ahead.Next()
	return ahead
}

// Need is Next where the file must not end before what.
func (s *Scanner) Need(what string) bool {
	if !s.Next() {
		s.CutShort("before " + what)
	}
	return s.err == nil
}

// CutShort fails because the file ends at the place described.
func (s *Scanner) CutShort(where string) {
	s.Fail("copy or export it again", "the file is cut short: it ends %s", where)
}

// Take returns the next n bytes as they are, or false if fewer are left.
func (s *Scanner) Take(n int) (string, bool) {
	if s.err != nil || n > len(s.rest) {
		return "", false
	}
	taken := s.rest[:n]
	s.rest = s.rest[n:]
	return taken, true
}

// Rest returns the text after the current line.
func (s *Scanner) Rest() string { return s.rest }

// AtEnd reports whether only blank space follows the current line.
func (s *Scanner) AtEnd() bool { return strings.TrimSpace(s.rest) == "" }

// Numbers counts the fields at the start of the line that are numbers.
func (s *Scanner) Numbers() int {
	for i, f := range s.Fields {
		if _, ok := input.Number(f); !ok {
			return i
		}
	}
	return len(s.Fields)
}

// Float returns field i, which the message of a fault calls what.
func (s *Scanner) Float(i int, what string) float64 {
	if !s.has(i, what) {
		return 0
	}
	v, ok := input.Number(s.Fields[i])
	if !ok {
		s.wrong(i, what, "a finite number")
	}
	return v
}

// Int returns field i, which must be a whole number.
func (s *Scanner) Int(i int, what string) int {
	if !s.has(i, what) {
		return 0
	}
	v, ok := input.Integer(s.Fields[i])
	if !ok {
		s.wrong(i, what, "a whole number")
	}
	return v
}

// Count returns field i, which must be a whole number from 0 to limit.
func (s *Scanner) Count(i int, what string, limit int) int {
	return s.Limit(s.Int(i, what), what, limit)
}

// Limit returns n if it lies between 0 and limit, and otherwise fails.
func (s *Scanner) Limit(n int, what string, limit int) int {
	switch {
	case n < 0:
		s.Fail("correct the count", "%s is %d, which is negative", what, n)
	case n > limit:
		s.Fail("check the count", "%s is %d, and the limit is %d", what, n, limit)
	default:
		return n
	}
	return 0
}

func (s *Scanner) has(i int, what string) bool {
	switch {
	case s.err != nil:
		return false
	case i < len(s.Fields):
		return true
	case s.AtEnd():
		s.CutShort("before " + what)
	default:
		s.Fail("complete the line, or check the counts above it", "%s is missing from the line %s", what, s.Quoted())
	}
	return false
}

func (s *Scanner) wrong(i int, what, want string) {
	if s.rest == "" && i == len(s.Fields)-1 && strings.ContainsAny(s.Text[len(s.Text)-1:], "+-eEdD.") {
		s.CutShort("in the middle of " + what)
	}
	s.Fail("correct the value, or check the counts above it", "%s is %s, which is not %s", what, input.Quote(s.Fields[i]), want)
}

// Quoted returns the current line, for a message.
func (s *Scanner) Quoted() string { return input.Quote(strings.Join(strings.Fields(s.Text), " ")) }

// Fail records a fault on the current line, unless there is one already.
func (s *Scanner) Fail(fix, format string, args ...any) { s.FailAt(s.Line, fix, format, args...) }

// FailAt is Fail for another line.
func (s *Scanner) FailAt(line int, fix, format string, args ...any) {
	if s.err == nil {
		s.err = &input.Error{File: s.File, Line: line, Problem: fmt.Sprintf(format, args...), Fix: fix}
	}
}

// WarnAt records a warning about a line.
func (s *Scanner) WarnAt(line int, fix, format string, args ...any) {
	s.Warnings = append(s.Warnings, &input.Error{File: s.File, Line: line, Problem: fmt.Sprintf(format, args...), Fix: fix})
}

// OK reports whether there has been no fault.
func (s *Scanner) OK() bool { return s.err == nil }

// Err returns the first fault, or nil.
func (s *Scanner) Err() error {
	if s.err == nil {
		return nil
	}
	return s.err
}

// Plural returns, for instance, "1 node" or "3 nodes".
func Plural(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return strconv.Itoa(n) + " " + noun + "s"
}

// Adopt takes over the fault of a Scanner that read a file named in this one.
func (s *Scanner) Adopt(other *Scanner) {
	if s.err == nil {
		s.err = other.err
	}
}
