package field

import (
	"cmp"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"swe-da/internal/format/binfile"
	"swe-da/internal/format/geotiff"
	"swe-da/internal/format/input"
	"swe-da/internal/format/meshfile"
	"swe-da/internal/format/netcdf"
	"swe-da/internal/format/raster"
	"swe-da/internal/format/scan"
	"swe-da/internal/numeric/geo"
	"swe-da/mesh"
)

// decodedGrid is for an ASCII grid that could be recognised only when decoded, as in UTF-16.
func (r *reader) decodedGrid(text string) ([]float64, error) {
	return r.asciiGrid(strings.NewReader(text), int64(len(text)))
}

func (r *reader) asciiGrid(text io.ReaderAt, size int64) ([]float64, error) {
	g, err := raster.FromASCII(r.Path, text, size, r.Registration == "point")
	if err != nil {
		return nil, err
	}
	if r.Coordinates != "" || r.Globe == nil {
		g.CRS = geo.CRS{} // the case's word counts for more than that of a .prj file
	}
	return r.grid(g, cmp.Or(r.Sampling, "point"))
}

func (r *reader) geoTIFF(in *binfile.File) ([]float64, error) {
	bands, err := geotiff.Bands(in)
	if err != nil {
		return nil, err
	}
	names := make([]string, len(bands))
	for i, g := range bands {
		names[i] = cmp.Or(g.Name, strconv.Itoa(i+1))
	}
	chosen := r.choose(names)
	switch number, _ := strconv.Atoi(r.Attribute); {
	case chosen >= 0:
	case number >= 1 && number <= len(bands):
		chosen = number - 1
	case r.Attribute != "":
		return nil, r.noChoice("band", names)
	case len(bands) > 1:
		r.warn("name another with the key attribute: "+input.List(names), "the file has %d bands, and the first is used", len(bands))
	}
	return r.statedGrid(bands[max(chosen, 0)])
}

func (r *reader) netCDF() ([]float64, error) {
	f, err := netcdf.Open(r.Path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = f.Close() }() // nothing was written
	if meshfile.InNetCDF(f) {
		return r.binaryMesh()
	}
	if slices.ContainsFunc(f.Groups, func(g netcdf.Group) bool { return g.Name == "BAG_root" }) {
		return nil, r.errorAt(0, "convert it with `gdal_translate -b 1 IN OUT.tif`", "this is a Bathymetric Attributed Grid (BAG), which is not read")
	}
	layers := raster.Layers(f)
	if len(layers) == 0 {
		return nil, r.errorAt(0, "give a variable over longitude and latitude, or over x and y, outside any group", "the NetCDF file holds no grid and no mesh")
	}
	var names []string
	for _, v := range layers {
		names = append(names, v.Name)
	}
	chosen := r.choose(names)
	if chosen < 0 && r.Attribute == "" {
		chosen = r.onlyLayer(layers)
	}
	if chosen < 0 {
		return nil, r.noChoice("variable", names)
	}
	g, err := raster.FromNetCDF(f, layers[chosen])
	if err != nil {
		return nil, err
	}
	return r.statedGrid(g)
}

// onlyLayer returns the one variable that there is or, for a depth, the one that says that it is a height or a depth. Else it is -1.
func (r *reader) onlyLayer(layers []*netcdf.Var) int {
	signed := func(v *netcdf.Var) bool { return r.Quantity == "depth" && v.Positive() != "" }
	first := slices.IndexFunc(layers, signed)
	switch {
	case len(layers) == 1:
		return 0
	case slices.ContainsFunc(layers[first+1:], signed):
		return -1
	}
	return first
}

// statedGrid samples a grid of a format that says what its values are and where they lie.
func (r *reader) statedGrid(g *raster.Grid) ([]float64, error) {
	if r.Registration != "" {
		r.warn("remove it", "the key registration is for ESRI ASCII grids, and this file says itself where its values lie")
	}
	if feet := math.Abs(g.CRS.Unit-0.3048) < 1e-5; feet && g.Unit == "" && r.Quantity == "depth" && math.Abs(cmp.Or(r.Scale, 1)) == 1 {
		r.warn("they are taken for metres; for feet set scale = 0.3048", "the file's map is in feet, and it does not give the unit of its values")
	}
	if err := r.followStated(g.Unit, g.Positive); err != nil {
		return nil, err
	}
	return r.grid(g, cmp.Or(r.Sampling, "mean"))
}

// followStated takes up a file's unit and sign, unless the case has given its own.
func (r *reader) followStated(unit, positive string) error {
	if r.Quantity != "depth" && r.Quantity != "level" {
		return nil
	}
	if r.Quantity == "depth" && positive != "" && r.Negate != (positive == "up") && r.Scale >= 0 {
		if holds := map[string]string{"up": "elevations", "down": "depths"}[positive]; r.Negate || r.Down {
			r.warn("the case is followed; remove the key positive to follow the file", "the file says that it holds %s, and the case says otherwise", holds)
		} else {
			r.Negate = true
		}
	}
	if unit == "" {
		return nil
	}
	factor, err := raster.Length(unit)
	switch scale := math.Abs(cmp.Or(r.Scale, 1)); {
	case scale == 1 && err != nil:
		return r.errorAt(0, "name another variable with the key attribute, or give the unit's size in metres with the key scale", "the values are in %s, which is no unit of length", input.Quote(unit))
	case scale == 1:
		r.Scale = math.Copysign(factor, r.Scale)
	case err == nil && factor != 1 && math.Abs(scale/factor-1) > 1e-3:
		r.warn("the key scale is used in its place", "the file gives its unit as %s", input.Quote(unit))
	}
	return nil
}

// grid lays a grid on the nodes.
func (r *reader) grid(g *raster.Grid, sampling string) ([]float64, error) {
	if err := r.moveTo(g.CRS); err != nil {
		return nil, err
	}
	points := r.Points
	if r.LonLat { // no cell may straddle the place where longitudes jump
		centre := geo.Centred(len(points), func(i int) (lon, lat float64) { return points[i].X, points[i].Y })
		points = slices.Clone(points)
		for n, p := range points {
			points[n].X -= 360 * math.Round((p.X-centre.Lon)/360)
		}
	}
	s := newGridSampler(g, points, r.LonLat)
	if s.nearest = r.zones(); sampling == "mean" && !s.nearest {
		// Values that were never written take no room, so a small file can promise any number.
		const always, perByte = 1 << 26, 1 << 13
		if need := s.average(r.mesh.Cells); need > always && need > perByte*float64(r.size) {
			return nil, r.errorAt(0, `check that its values were written, or set sampling = "point"`, "the grid has %.3g values under the mesh, too many for a file of %d bytes", need, r.size)
		}
	}
	values, err := s.sample()
	for _, v := range s.markers.found() {
		r.warn("declare it in the file as the value for no data", "left out %s of %.7g near the mesh, as a missing-value marker", scan.Plural(s.markers.removed[v], "value"), v)
	}
	for n, v := range values {
		values[n] = v*g.Scale + g.Offset
	}
	return values, err
}

// moveTo puts the nodes in the coordinate system that a file states.
func (r *reader) moveTo(crs geo.CRS) error {
	meshInMetres := !r.mesh.LonLat
	switch {
	case !crs.Stated() && crs.Unit == 0:
		return r.checkCoordinates()
	case r.Coordinates != "" && crs.Geographic != (r.Coordinates == "lonlat"):
		return r.errorAt(0, "remove the key coordinates", "the file is in %s, but the case gives its coordinates as %q", cmp.Or(crs.Name, "metres"), r.Coordinates)
	case crs.Geographic && r.Globe == nil:
		return r.errorAt(0, `set mesh.utm_zone, or mesh.coordinates = "lonlat" if the mesh is in degrees`, "the file is in longitude and latitude, and the mesh has no place on the globe")
	case crs.Geographic:
		r.Points, r.LonLat = r.Globe, true
	case crs.Projection != nil && r.Globe != nil:
		r.Points, r.LonLat = make([]mesh.Point, len(r.Globe)), false
		for n, p := range r.Globe {
			r.Points[n].X, r.Points[n].Y = crs.Projection.Forward(p.X, p.Y)
		}
	case meshInMetres && (r.Globe == nil || r.Coordinates == "metres" || !crs.Stated()):
		r.Points, r.LonLat, crs.OtherDatum = slices.Clone(r.mesh.Coordinates), false, false
	default:
		return r.errorAt(0, "convert it with `gdalwarp -t_srs EPSG:4326 -r bilinear -dstnodata nan -ot Float32 IN OUT.tif`",
			"the file is in %s, and only longitude and latitude, UTM and Web Mercator can be laid on a mesh in other coordinates", cmp.Or(crs.Name, "metres on a map that it does not name"))
	}
	if !r.LonLat && crs.Unit != 0 {
		for n, p := range r.Points {
			r.Points[n] = mesh.Point{X: p.X / crs.Unit, Y: p.Y / crs.Unit}
		}
	}
	if r.crs = crs; crs.OtherDatum {
		r.warn("unless the mesh shares that datum, convert it with `gdalwarp -t_srs EPSG:4326 -r bilinear -dstnodata nan -ot Float32 IN OUT.tif`",
			"the datum of %s is taken for WGS 84, which may shift the values by a few hundred metres", crs.Name)
	}
	return nil
}

// checkCoordinates is for a file that does not state its own.
func (r *reader) checkCoordinates() error {
	if r.Coordinates == "metres" && r.mesh.LonLat {
		return r.errorAt(0, "convert the file to longitude and latitude", "a file in metres that does not name its map cannot be laid on a mesh in degrees")
	}
	return nil
}
