// Package ugrid writes fields.nc: a run's water at the mesh's nodes, in NetCDF
// that follows the CF and UGRID conventions.
package ugrid

import (
	"fmt"
	"time"

	"swe-da/internal/format/netcdf"
	"swe-da/internal/format/results"
	"swe-da/internal/numeric/geo"
)

// Version is the format of fields.nc.
const Version = 1

// FileName is what the file is called in a run's folder.
const FileName = "fields.nc"

// The variables that hold results.
const (
	Time         = "time"
	Level        = "level"
	Depth        = "depth"
	U            = "u"
	V            = "v"
	Wet          = "wet"
	MaxLevel     = "max_level"
	MaxLevelTime = "max_level_time"
	Bed          = "bed_level"
)

// The variables that hold the mesh.
const (
	topology  = "mesh"
	nodeX     = "mesh_node_x"
	nodeY     = "mesh_node_y"
	faceNodes = "mesh_face_nodes"
	// QGIS looks for the coordinate system under these names.
	globe     = "wgs84"
	projected = "projected_coordinate_system"
)

const fillValue = -99999

// Grid is where a run took place, and what to call it.
type Grid struct {
	Coast               *results.Coast
	Nodal               bool      // a state has h, u and v for each node, and not for each corner of each cell
	UTM                 *geo.UTM  // the zone of a mesh in metres, or nil
	Start               time.Time // zero where the case has no date
	Title, Run, Program string
}

var text = netcdf.Text

func (g Grid) header() netcdf.Header {
	times := netcdf.Dim{Name: Time, Unlimited: true}
	nodes := netcdf.Dim{Name: "node", Len: len(g.Coast.Nodes)}
	faces := netcdf.Dim{Name: "face", Len: len(g.Coast.Mesh.Cells)}
	corners := netcdf.Dim{Name: "corner", Len: 3}
	return netcdf.Header{
		Dims: []netcdf.Dim{times, nodes, faces, corners},
		Attrs: netcdf.Attrs{
			text("Conventions", "CF-1.8 UGRID-1.0"),
			text("title", g.Title),
			text("run", g.Run),
			text("source", g.Program),
			text("comment", "A node's value is the mean over the cell corners that meet there. It is dry where that mean depth is not positive."),
			netcdf.Numbers("format_version", netcdf.Int, Version),
		},
		Vars: append(g.meshVars(nodes, faces, corners), g.resultVars(times, nodes)...),
	}
}

func (g Grid) meshVars(nodes, faces, corners netcdf.Dim) []netcdf.Var {
	coordinate := func(name, standard, long, units string) netcdf.Var {
		return netcdf.Var{Name: name, Type: netcdf.Double, Dims: []netcdf.Dim{nodes},
			Attrs: netcdf.Attrs{text("standard_name", standard), text("long_name", long), text("units", units)}}
	}
	vars := []netcdf.Var{
		{Name: topology, Type: netcdf.Int, Attrs: netcdf.Attrs{
			text("cf_role", "mesh_topology"),
			text("long_name", "triangle mesh"),
			netcdf.Numbers("topology_dimension", netcdf.Int, 2),
			text("node_coordinates", nodeX+" "+nodeY),
			text("node_dimension", nodes.Name),
			text("face_node_connectivity", faceNodes),
			text("face_dimension", faces.Name),
		}},
		{Name: faceNodes, Type: netcdf.Int, Dims: []netcdf.Dim{faces, corners}, Attrs: netcdf.Attrs{
			text("cf_role", "face_node_connectivity"),
			text("long_name", "nodes of each triangle, anticlockwise"),
			netcdf.Numbers("start_index", netcdf.Int, 0),
		}},
	}
	if g.Coast.LonLat {
		vars = append(vars, coordinate(nodeX, "longitude", "longitude", "degrees_east"), coordinate(nodeY, "latitude", "latitude", "degrees_north"))
	} else {
		vars = append(vars, coordinate(nodeX, "projection_x_coordinate", "x", "m"), coordinate(nodeY, "projection_y_coordinate", "y", "m"))
	}
	if mapping, placed := g.gridMapping(); placed {
		vars = append(vars, mapping)
	}
	return vars
}

// gridMapping states the coordinate system three ways: by CF's parameters, by EPSG code and as well-known text.
func (g Grid) gridMapping() (v netcdf.Var, placed bool) {
	number := func(name string, x float64) netcdf.Attr { return netcdf.Numbers(name, netcdf.Double, x) }
	v, code, zone := netcdf.Var{Name: globe, Type: netcdf.Int}, 4326, g.UTM
	switch {
	case g.Coast.LonLat:
		v.Attrs, zone = netcdf.Attrs{text("grid_mapping_name", "latitude_longitude")}, nil
	case zone == nil:
		return v, false
	default:
		lon, x, y := zone.Origin()
		v.Name, code = projected, zone.EPSG()
		v.Attrs = netcdf.Attrs{text("grid_mapping_name", "transverse_mercator"),
			number("longitude_of_central_meridian", lon), number("latitude_of_projection_origin", 0),
			number("scale_factor_at_central_meridian", geo.UTMScale), number("false_easting", x), number("false_northing", y)}
	}
	v.Attrs = append(v.Attrs, number("semi_major_axis", 6378137), number("inverse_flattening", 298.257223563),
		netcdf.Numbers("epsg", netcdf.Int, float64(code)), text("EPSG_code", fmt.Sprint("EPSG:", code)), text("crs_wkt", geo.WKT(zone)))
	return v, true
}

func (g Grid) resultVars(times, nodes netcdf.Dim) []netcdf.Var {
	onNodes := netcdf.Attrs{text("mesh", topology), text("location", "node"), text("coordinates", nodeX+" "+nodeY)}
	east, north := "barotropic_sea_water_x_velocity", "barotropic_sea_water_y_velocity"
	if mapping, placed := g.gridMapping(); placed {
		onNodes = append(onNodes, text("grid_mapping", mapping.Name))
	}
	if g.Coast.LonLat {
		east, north = "barotropic_eastward_sea_water_velocity", "barotropic_northward_sea_water_velocity"
	}
	field := func(name string, dims []netcdf.Dim, long, units string, more netcdf.Attr) netcdf.Var {
		own := netcdf.Attrs{text("long_name", long), text("units", units), more, netcdf.Numbers("_FillValue", netcdf.Double, fillValue)}
		return netcdf.Var{Name: name, Type: netcdf.Double, Dims: dims, Attrs: append(own, onNodes...)}
	}
	standard := func(name string) netcdf.Attr { return text("standard_name", name) }
	fixed, changing := []netcdf.Dim{nodes}, []netcdf.Dim{times, nodes}
	clock := g.timeVar(times)
	return []netcdf.Var{
		field(Bed, fixed, "bed level above datum", "m", standard("altitude")),
		field(MaxLevel, fixed, "maximum water level", "m", text("comment", "over every step while wet, not only those written")),
		field(MaxLevelTime, fixed, "time of maximum water level", clock.Attrs.Text("units"), text("calendar", calendar)),
		clock,
		field(Level, changing, "water level above datum", "m", standard("water_surface_height_above_reference_datum")),
		field(Depth, changing, "water depth", "m", standard("sea_floor_depth_below_sea_surface")),
		// QGIS joins two variables into a vector by these long names.
		field(U, changing, "velocity, x-component", "m s-1", standard(east)),
		field(V, changing, "velocity, y-component", "m s-1", standard(north)),
		{Name: Wet, Type: netcdf.Byte, Dims: changing, Attrs: append(netcdf.Attrs{
			text("long_name", "wet mask"), netcdf.Numbers("flag_values", netcdf.Byte, 0, 1), text("flag_meanings", "dry wet"),
		}, onNodes...)},
	}
}

const calendar = "proleptic_gregorian"

// timeVar describes the time axis. CF wants a date even where the case has none.
func (g Grid) timeVar(times netcdf.Dim) netcdf.Var {
	start := g.Start
	attrs := netcdf.Attrs{text("standard_name", "time"), text("long_name", "time"), text("axis", "T"), text("calendar", calendar)}
	if start.IsZero() {
		start = time.Unix(0, 0)
		attrs = append(attrs, text("comment", "The case has no date: the run starts at zero."))
	}
	attrs = append(attrs, text("units", "seconds since "+start.UTC().Format("2006-01-02 15:04:05.999")))
	return netcdf.Var{Name: Time, Type: netcdf.Double, Dims: []netcdf.Dim{times}, Attrs: attrs}
}
