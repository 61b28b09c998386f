package report

import (
	"html/template"

	"swe-da/internal/present/figure"
)

// page is what the template shows. Its strings are text, and the template
// escapes them; only the output of package figure goes in as markup.
type page struct {
	Title, Program string
	Facts          []string
	Answer         answer
	Sections       []section
	Style          template.CSS
	Script         template.JS
	Maps           *atlas // which the template writes as JSON
}

type section struct {
	ID, Title string
	Blocks    []block
}

func (s *section) add(blocks ...block) { s.Blocks = append(s.Blocks, blocks...) }

// block is one piece of a section. Whichever parts are set appear in this order.
type block struct {
	ID      string
	Heading string
	Text    string
	Hint    string // how to work the page, which is not printed
	Legend  []legendItem
	Figures []template.HTML
	Table   *table
	Map     string // the name of a map that the script draws here
	Code    string
	Fold    *fold
}

// legendItem is a line of a section's plots, which the reader can turn off. The page finds it by its colour.
type legendItem struct {
	Name, Colour string
	Key          template.HTML
}

// fold hides blocks behind a line that opens them.
type fold struct {
	Summary string
	Printed bool // opens for printing
	Blocks  []block
}

type table struct {
	Groups []columnGroup // above Head, if any
	Head   []cell
	Rows   [][]cell
}

type columnGroup struct {
	Label  string
	Span   int
	Colour template.CSS
}

// cell is a number unless its Class says otherwise.
type cell struct {
	Text, Class, Link string
}

func words(text string) cell { return cell{Text: clip(text, 200), Class: "words"} }

func cells(texts ...string) []cell {
	row := make([]cell, len(texts))
	for i, text := range texts {
		row[i].Text = text
	}
	return row
}

// The sizes of plots, which the page scales to its width.
const (
	fullWidth  = 1080
	halfWidth  = 530
	plotHeight = 300
)

// drawn sets plots side by side: one across the page, or several in two columns.
func drawn(plots ...figure.Plot) []template.HTML {
	var figures []template.HTML
	for _, p := range plots {
		if p.Width = halfWidth; len(plots) == 1 {
			p.Width = fullWidth
		}
		if p.Height == 0 {
			p.Height = plotHeight
		}
		figures = append(figures, template.HTML(p.SVG()))
	}
	return figures
}

// weight is a generous estimate of the bytes that the blocks take.
func weight(blocks []block) int {
	const escaped, tag = 6, 16 // the most bytes for one of text, and those round a cell
	sum := 0
	for _, b := range blocks {
		sum += 200 + 1000*len(b.Legend) + escaped*(len(b.Text)+len(b.Code))
		for _, f := range b.Figures {
			sum += len(f)
		}
		if b.Table != nil {
			for _, row := range b.Table.Rows {
				sum += len(row)*(tag+8) + escaped*len(row[0].Text)
			}
		}
		if b.Fold != nil {
			sum += weight(b.Fold.Blocks)
		}
	}
	return sum
}
