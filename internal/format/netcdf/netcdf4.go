package netcdf

import (
	"fmt"
	"path"
	"slices"
	"strings"

	"swe-da/internal/format/binfile"
	"swe-da/internal/format/hdf5"
)

// bookkeeping lists the attributes by which NetCDF-4 is laid on HDF5.
var bookkeeping = []string{"_Netcdf4Dimid", "_Netcdf4Coordinates", "_NCProperties", "_nc3_strict"}

// translation turns HDF5 into NetCDF's terms. A dimension is a dataset marked
// as a scale, which is also the variable of that name unless it says otherwise.
type translation struct {
	byAddress map[uint64]*Dim
	byID      map[float64]*Dim
	unnamed   int // dimensions made for datasets that have no scales
	groups    []*pendingGroup
}

// pendingGroup refers to dimensions whose lengths may still grow: an unlimited
// one is as long as the longest variable on it.
type pendingGroup struct {
	Group
	object  *hdf5.Object
	dims    []*Dim
	varDims [][]*Dim
	unnamed map[[2]int]*Dim // by length, and by which of that length in a dataset
}

func (f *File) fromHDF5(root *hdf5.Object) {
	t := translation{byAddress: map[uint64]*Dim{}, byID: map[float64]*Dim{}}
	t.findDims("", root)
	for _, g := range t.groups {
		for _, o := range g.object.Members {
			if o.Data != nil && !strings.HasPrefix(attrText(o, "NAME"), "This is a netCDF dimension but not") {
				t.addVar(g, o)
			}
		}
	}
	values := func(dims []*Dim) (list []Dim) {
		for _, d := range dims {
			list = append(list, *d)
		}
		return list
	}
	for _, g := range t.groups {
		g.Dims = values(g.dims)
		for i := range g.Vars {
			g.Vars[i].Dims = values(g.varDims[i])
		}
		f.Groups = append(f.Groups, g.Group)
	}
	f.Header, f.Groups = f.Groups[0].Header, f.Groups[1:]
}

func (t *translation) findDims(name string, group *hdf5.Object) {
	g := &pendingGroup{Group: Group{name, Header{Attrs: attrs(group)}}, object: group, unnamed: map[[2]int]*Dim{}}
	t.groups = append(t.groups, g)
	for _, o := range group.Members {
		switch {
		case o.Data == nil:
			t.findDims(path.Join(name, o.Name), o)
		case isScale(o):
			d := &Dim{Name: o.Name, Len: o.Data.Shape[0], Unlimited: o.Data.MaxShape[0] == hdf5.Unlimited}
			g.dims, t.byAddress[o.Address] = append(g.dims, d), d
			if id := attr(o, "_Netcdf4Dimid").Numbers; len(id) == 1 {
				t.byID[id[0]] = d
			}
		}
	}
}

func isScale(o *hdf5.Object) bool {
	return o.Data != nil && len(o.Data.Shape) > 0 && attrText(o, "CLASS") == "DIMENSION_SCALE"
}

func (t *translation) addVar(g *pendingGroup, o *hdf5.Object) {
	valueType, ok := typeOf(o.Data.Type)
	if !ok {
		return
	}
	scales, ids := attr(o, "DIMENSION_LIST").References, attr(o, "_Netcdf4Coordinates").Numbers
	var dims []*Dim
	repeats := map[int]int{}
	for i, n := range o.Data.Shape {
		var d *Dim
		switch {
		case i == 0 && isScale(o):
			d = t.byAddress[o.Address]
		case i < len(scales):
			d = t.byAddress[scales[i]]
		case i < len(ids):
			d = t.byID[ids[i]]
		}
		if d == nil || !d.Unlimited && d.Len != n {
			key := [2]int{n, repeats[n]}
			if repeats[n]++; g.unnamed[key] == nil {
				g.unnamed[key] = &Dim{Name: fmt.Sprint("phony_dim_", t.unnamed), Len: n} // the NetCDF library's word
				g.dims = append(g.dims, g.unnamed[key])
				t.unnamed++
			}
			d = g.unnamed[key]
		}
		d.Len = max(d.Len, n)
		dims = append(dims, d)
	}
	g.Vars = append(g.Vars, Var{Name: strings.TrimPrefix(o.Name, "_nc4_non_coord_"), Type: valueType, Attrs: attrs(o), data: o.Data})
	g.varDims = append(g.varDims, dims)
}

// typeOf is false for compounds and the like, which no reader here has a use for.
func typeOf(t hdf5.Type) (Type, bool) {
	switch {
	case t.Class == hdf5.FixedString && t.Size == 1:
		return Char, true
	case t.Class == hdf5.FixedString || t.Class == hdf5.VaryingString:
		return String, true
	case t.Class != hdf5.Numeric:
		return 0, false
	}
	for _, candidate := range []Type{Byte, UByte, Short, UShort, Int, UInt, Int64, UInt64, Double} {
		if candidate.number() == (binfile.Number{Kind: t.Kind, Size: t.Size, BigEndian: true}) {
			return candidate, true
		}
	}
	return Float, true
}

func attr(o *hdf5.Object, name string) hdf5.Attr {
	if i := slices.IndexFunc(o.Attrs, func(a hdf5.Attr) bool { return a.Name == name }); i >= 0 {
		return o.Attrs[i]
	}
	return hdf5.Attr{}
}

func attrText(o *hdf5.Object, name string) string { return strings.Join(attr(o, name).Strings, " ") }

// attrs returns the attributes that are the user's. A list of strings becomes one text.
func attrs(o *hdf5.Object) (list Attrs) {
	scale := isScale(o)
	for _, a := range o.Attrs {
		switch t, ok := typeOf(a.Type); {
		case !ok, slices.Contains(bookkeeping, a.Name), scale && (a.Name == "CLASS" || a.Name == "NAME"):
		case t == Char || t == String:
			list = append(list, Text(a.Name, strings.Join(a.Strings, " ")))
		default:
			list = append(list, Numbers(a.Name, t, a.Numbers...))
		}
	}
	return list
}
