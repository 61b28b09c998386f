package netcdf

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strings"
)

// Limits on a header, far above real use.
const (
	maxHeaderBytes = 64 << 20
	maxListLen     = 1 << 16 // dimensions, variables, or attributes of one variable
	maxRank        = 64
)

var errHeaderCut = errors.New("it ends inside its header")

// parser reads a header. After its first fault every read gives zero.
type parser struct {
	in      *bufio.Reader
	size    int64 // of the file
	at      int64
	version byte
	err     error
}

func (p *parser) fail(format string, detail string) {
	if p.err == nil {
		p.err = fmt.Errorf("its header has "+format+", near byte %d", detail, p.at)
	}
}

// bytes reads n bytes and their padding, having checked that they exist.
func (p *parser) bytes(n int64) []byte {
	switch {
	case p.err != nil:
	case padded(n) > p.size-p.at:
		p.err = errHeaderCut
	case padded(n) > maxHeaderBytes-p.at:
		p.fail("more than the limit of %s MB", fmt.Sprint(maxHeaderBytes>>20))
	default:
		b := make([]byte, padded(n))
		p.at += padded(n)
		if _, p.err = io.ReadFull(p.in, b); p.err == nil {
			return b[:n]
		}
	}
	return nil
}

// integer reads a number of four bytes, or eight if wide. All ones reads as -1.
func (p *parser) integer(wide bool) int64 {
	if wide {
		if b := p.bytes(8); b != nil {
			return int64(be.Uint64(b))
		}
	} else if b := p.bytes(4); b != nil {
		if n := be.Uint32(b); n != 1<<32-1 {
			return int64(n)
		}
		return -1
	}
	return 0
}

func (p *parser) count(what string, limit int64) int64 {
	return p.within(p.integer(p.version == 5), what, limit)
}

func (p *parser) within(n int64, what string, limit int64) int64 {
	if n < 0 || n > limit {
		p.fail("%s", fmt.Sprintf("%d as %s, outside the limits of 0 to %d", n, what, limit))
		return 0
	}
	return n
}

func (p *parser) name() string {
	return string(p.bytes(p.count("the length of a name", 1024)))
}

func (p *parser) valueType() Type {
	t := p.integer(false)
	if t < int64(Byte) || t > int64(UInt64) || (t > int64(Double) && p.version != 5) {
		p.fail("the unknown type %s", fmt.Sprint(t))
		return Byte
	}
	return Type(t)
}

// list calls item for each entry of the list that comes next.
func (p *parser) list(tag int64, what string, item func()) {
	got := p.integer(false)
	n := p.count("the number of "+what, maxListLen)
	if got != tag && (got != 0 || n != 0) {
		p.fail("no list of %s where one belongs", what)
	}
	for ; n > 0 && p.err == nil; n-- {
		item()
	}
}

func (p *parser) attrs() (as Attrs) {
	p.list(tagAttrs, "attributes", func() {
		a := Attr{Name: p.name(), Type: p.valueType()}
		raw := p.bytes(p.count("the length of an attribute", maxHeaderBytes) * a.Type.size())
		if a.Type == Char {
			a.Text = strings.TrimRight(string(raw), "\x00")
		} else {
			a.Values = make([]float64, int64(len(raw))/a.Type.size())
			a.Type.decode(a.Values, raw)
		}
		as = append(as, a)
	})
	return as
}

func (p *parser) dims() (dims []Dim) {
	unlimited := false
	p.list(tagDims, "dimensions", func() {
		d := Dim{Name: p.name(), Len: int(p.count("the length of a dimension", huge))}
		d.Unlimited = d.Len == 0
		if d.Unlimited && unlimited {
			p.fail("a second unlimited dimension, %q", d.Name)
		}
		unlimited = unlimited || d.Unlimited
		dims = append(dims, d)
	})
	return dims
}

func (p *parser) variable(dims []Dim) Var {
	v := Var{Name: p.name()}
	for i := range p.count("a variable's number of dimensions", maxRank) {
		id := p.count("the number of a dimension", int64(len(dims))-1)
		if p.err != nil {
			break
		}
		if i > 0 && dims[id].Unlimited {
			p.fail("a variable, %q, whose unlimited dimension is not its first", v.Name)
		}
		v.Dims = append(v.Dims, dims[id])
	}
	v.Attrs = p.attrs()
	v.Type = p.valueType()
	p.integer(p.version == 5) // its size in bytes, which is redundant and may have overflowed
	v.begin = p.within(p.integer(p.version != 1), "the position of a variable", huge)
	return v
}

// header reads all that follows the magic number. The number of records is -1
// in a file that was written as a stream.
func (p *parser) header() (h Header, records int64) {
	if records = p.integer(p.version == 5); records != -1 {
		records = p.within(records, "the number of records", huge)
	}
	h.Dims = p.dims()
	h.Attrs = p.attrs()
	p.list(tagVars, "variables", func() { h.Vars = append(h.Vars, p.variable(h.Dims)) })
	return h, records
}
