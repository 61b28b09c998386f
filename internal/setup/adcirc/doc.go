// Package adcirc turns an ADCIRC run into a case, and writes meshes, fields and
// levels back in ADCIRC's formats.
package adcirc
