package raster

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"strings"

	"swe-da/internal/format/input"
	"swe-da/internal/format/scan"
)

// The usual size of a piece in bytes, and the length at which a line is cut.
const usualPiece, longestPiece = 64 << 10, 4 << 20

// pieces reads a text that is too large to hold, some whole lines at a time.
type pieces struct {
	path   string
	text   io.ReaderAt
	size   int64
	buffer []byte
}

// place is where a piece starts.
type place struct {
	offset int64
	lines  int // that end before it
}

// scan returns a scanner of the piece that starts at a place, and the place of the next.
func (p *pieces) scan(at place) (s *scan.Scanner, next place, err error) {
	data, err := p.read(at.offset)
	if err != nil {
		return nil, at, &input.Error{File: p.path, Problem: "cannot read the file: " + err.Error(), Fix: "check that nothing is writing to it"}
	}
	text, err := input.Decode(p.path, data)
	if fault, ok := errors.AsType[*input.Error](err); ok && fault.Line > 0 {
		fault.Line += at.lines
	}
	s = scan.New(p.path, text)
	s.Line = at.lines
	return s, place{at.offset + int64(len(data)), at.lines + strings.Count(text, "\n")}, err
}

func (p *pieces) read(offset int64) ([]byte, error) {
	for n := usualPiece; ; n *= 2 {
		length := int(min(int64(n), p.size-offset))
		p.buffer = slices.Grow(p.buffer[:0], length)[:length]
		if got, err := p.text.ReadAt(p.buffer, offset); got < length {
			return nil, err
		}
		if offset+int64(length) == p.size {
			return p.buffer, nil
		}
		cut := bytes.LastIndexByte(p.buffer, '\n')
		if cut < 0 { // a return at the very end may be half of a line's end
			cut = bytes.LastIndexByte(bytes.TrimRight(p.buffer, "\r"), '\r')
		}
		if cut >= 0 {
			return p.buffer[:cut+1], nil
		}
		if n < longestPiece {
			continue
		}
		for _, separators := range []string{" \t;", ","} {
			if cut = bytes.LastIndexAny(p.buffer, separators); cut >= 0 {
				return p.buffer[:cut+1], nil
			}
		}
		return p.buffer, nil
	}
}
