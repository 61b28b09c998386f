package input

// Columns holds the case's choice of a table's columns, each by its heading or
// by its number from 1. Those that are "" are left to the headings.
type Columns struct {
	Time      string
	Date      string
	Station   string
	Value     string
	U         string
	V         string
	Speed     string
	Direction string
}
