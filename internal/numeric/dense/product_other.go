//go:build !amd64 || purego

package dense

func (m Matrix) add(a strided, b Matrix) { m.addGo(a, b) }

// Prefetch needs assembly.
func (Matrix) Prefetch() {}
