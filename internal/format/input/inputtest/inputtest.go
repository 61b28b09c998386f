// Package inputtest helps to test the readers of users' files.
package inputtest

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"swe-da/internal/format/input"
)

// File writes text to a file of that name in a new folder, and returns its path.
func File(tb testing.TB, name, text string) string {
	tb.Helper()
	path := filepath.Join(tb.TempDir(), name)
	Write(tb, path, text)
	return path
}

// Failer is the part of a test that *testing.T and *rapid.T share.
type Failer interface {
	Helper()
	Fatalf(format string, args ...any)
}

// Write replaces the content of a file.
func Write(t Failer, path, text string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatalf("%v", err)
	}
}

// Fault checks that err is bad input on that line, and that its message holds those words.
func Fault(t Failer, err error, line int, words string) {
	t.Helper()
	fault, ok := errors.AsType[*input.Error](err)
	if !ok || fault.File == "" || fault.Fix == "" || fault.Line != line || !strings.Contains(fault.Error(), words) {
		t.Fatalf("got the error %v; want bad input on line %d, with a file, a fix and %q", err, line, words)
	}
}

// Refusal reports whether there is an error, and checks that it is bad input with a file and a fix.
func Refusal(t Failer, err error) bool {
	t.Helper()
	if fault, ok := errors.AsType[*input.Error](err); err != nil && (!ok || fault.File == "" || fault.Fix == "") {
		t.Fatalf("the error %q is not bad input with a file and a fix", err)
	}
	return err != nil
}

// Damage makes a few random edits to text: cuts, repeats and stray pieces.
func Damage(t *rapid.T, text string) string {
	pieces := []string{"", ",", ";", "\t", "\n", "\n\n", "\"", "#", " ", "-", ".", "(", "9", "1e999", "1e308", "NaN", "é", "\xff", "null", "[", "}"}
	for range rapid.IntRange(1, 4).Draw(t, "edits") {
		// Draws favour small numbers, so a stride spreads them over the text.
		from := rapid.IntRange(0, 1<<20).Draw(t, "at") * 7919 % (len(text) + 1)
		to := min(from+rapid.IntRange(0, 40).Draw(t, "length"), len(text))
		switch rapid.IntRange(0, 5).Draw(t, "kind") {
		case 0:
			text = text[:to] + text[from:]
		case 1:
			text = text[:from] + text[to:]
		case 2:
			text = text[:to]
		default:
			text = text[:from] + rapid.SampledFrom(pieces).Draw(t, "piece") + text[min(from+1, to):]
		}
	}
	return text
}

// DamageBytes changes a few bytes of a binary file, and may cut it short.
func DamageBytes(t *rapid.T, data []byte) string {
	data = slices.Clone(data)
	at := func() int { return rapid.IntRange(0, 1<<20).Draw(t, "at") * 7919 % len(data) }
	for range rapid.IntRange(1, 3).Draw(t, "edits") {
		data[at()] = rapid.SampledFrom([]byte{0, 1, 2, 3, 'a', 0x7f, 0x80, 0xff}).Draw(t, "byte")
	}
	if rapid.IntRange(0, 9).Draw(t, "cut") == 9 {
		data = data[:at()]
	}
	return string(data)
}
