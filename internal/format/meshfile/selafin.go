package meshfile

import (
	"bytes"
	"math"
	"slices"
	"strings"

	"swe-da/internal/format/binfile"
	"swe-da/internal/format/input"
	"swe-da/internal/format/raster"
)

// TELEMAC's Selafin is a sequence of Fortran records, each with its length before and after it.

// Selafin is the format's name in [Lists].
const Selafin = "Selafin"

// IsSelafin reports whether a file's first bytes are a Selafin title: a record of 80 bytes.
func IsSelafin(start []byte) bool {
	return len(start) >= 88 && bytes.Equal(start[:4], start[84:88]) && slices.Contains([]string{"\x00\x00\x00P", "P\x00\x00\x00"}, string(start[:4]))
}

type selafin struct {
	in        *binfile.File
	bigEndian bool
	at        uint64
}

// skip passes over a record, and returns where its content lies.
func (s *selafin) skip() (at, size uint64) {
	length := func(at uint64) uint64 {
		return (&binfile.Cursor{Data: s.in.Bytes(at, 4), BigEndian: s.bigEndian}).Uint(4)
	}
	at, size = s.at+4, length(s.at)
	if length(at+size) != size {
		binfile.Damaged("the record at byte %d does not end where it says", s.at)
	}
	s.at = at + size + 4
	return at, size
}

func (s *selafin) text() string { return strings.ToValidUTF8(string(s.in.Bytes(s.skip())), "?") }

// numbers reads a record of n numbers. Its length tells single precision from double.
func (s *selafin) numbers(n int, kind binfile.Kind, what string) []float64 {
	at, size := s.skip()
	if size != uint64(4*n) && (size != uint64(8*n) || kind != binfile.Float) {
		binfile.Damaged("the record of %s has %d bytes for %d numbers", what, size, n)
	}
	values := make([]float64, n)
	number := binfile.Number{Kind: kind, Size: int(size) / max(n, 1), BigEndian: s.bigEndian}
	number.Decode(values, s.in.Bytes(at, size), number.Size)
	return values
}

func (s *selafin) counts(n int, what string) []int {
	var counts []int
	for _, x := range s.numbers(n, binfile.Signed, what) {
		counts = append(counts, int(x))
	}
	return counts
}

// readSelafin takes for z the first record of a variable, or by default of the bed.
func readSelafin(in *binfile.File, variable string) (l *Lists, err error) {
	in.Format = Selafin
	defer in.Catch(&err)
	s := &selafin{in: in, bigEndian: in.Start()[0] == 0}
	l = &Lists{Format: Selafin, Up: true, Title: strings.TrimSpace(strings.Split(s.text(), "SERAFIN")[0])}
	var units []string
	for kinds := s.counts(2, "the numbers of variables"); len(units) < kinds[0]+kinds[1]; {
		label := s.text() + strings.Repeat(" ", 16)
		l.Variables, units = append(l.Variables, strings.TrimSpace(label[:16])), append(units, strings.TrimSpace(label[16:]))
	}
	parameters := s.counts(10, "parameters")
	if parameters[9] == 1 {
		s.skip() // the date
	}
	sizes := s.counts(4, "sizes")
	elements, nodes, corners := sizes[0], sizes[1], sizes[2]
	switch {
	case corners != 3 && corners != 4 || parameters[6] > 1:
		binfile.Unsupported("give the 2D geometry file", "the Selafin mesh has elements of %d nodes in %d planes, and only triangles and quadrilaterals are read", corners, max(parameters[6], 1))
	case min(elements, nodes) < 0 || max(elements, nodes) > Limit:
		binfile.Unsupported("check that it is the right file", "the Selafin mesh has %d elements and %d nodes, and the limit is %d", elements, nodes, Limit)
	}
	for ids := range slices.Chunk(s.counts(elements*corners, "elements"), corners) {
		e := Element{ID: len(l.Elements) + 1, Corners: corners}
		copy(e.Nodes[:], ids)
		l.Elements = append(l.Elements, e)
	}
	s.skip() // the boundary's numbering, which not every mesher fills in
	xs, ys := s.numbers(nodes, binfile.Float, "x"), s.numbers(nodes, binfile.Float, "y")
	l.Nodes = make([]Node, nodes)
	for i := range l.Nodes {
		l.Nodes[i] = Node{ID: i + 1, X: xs[i] + float64(parameters[2]), Y: ys[i] + float64(parameters[3])}
	}
	chosen := slices.IndexFunc(l.Variables, func(name string) bool {
		return name == variable || variable == "" && slices.Contains([]string{"bottom", "fond", "bottomelevation"}, input.Fold(name))
	})
	if chosen < 0 && variable != "" {
		return nil, noVariable(in.Path, variable, l.Variables)
	}
	if chosen < 0 || s.at == uint64(in.Size) {
		return l, nil
	}
	for range 1 + chosen { // the time comes first
		s.skip()
	}
	unit, err := raster.Length(units[chosen])
	if variable == "" {
		l.Positive = "up"
	}
	if variable != "" || err != nil { // meshers leave the unit blank, or fill it with anything
		unit = 1
	}
	for i, z := range s.numbers(nodes, binfile.Float, l.Variables[chosen]) {
		if l.Nodes[i].Z = z * unit; math.IsInf(z, 0) {
			l.Nodes[i].Z = math.NaN()
		}
	}
	l.HasZ = true
	return l, nil
}
