package block

// These move right-hand sides between a list of corners, which lie end to end,
// and their places in a vector. Their assembly twins may read one value past
// either in single precision, and write one past the list.

// loadCornersGo sets the list from the vector, and the value after the list to zero.
func loadCornersGo(places []int32, list []float32, vector []float64) {
	for i, at := range places {
		from, to := (*[3]float64)(vector[3*at:]), (*[4]float32)(list[3*i:])
		*to = [4]float32{float32(from[0]), float32(from[1]), float32(from[2])}
	}
}

// unloadCornersGo sets the vector to the negative of the list.
func unloadCornersGo(places []int32, list []float32, vector []float64) {
	for i, at := range places {
		from, to := (*[3]float32)(list[3*i:]), (*[3]float64)(vector[3*at:])
		to[0], to[1], to[2] = -float64(from[0]), -float64(from[1]), -float64(from[2])
	}
}

// addCornersGo adds the list to the vector.
func addCornersGo(places []uint16, list, vector []float32) {
	for i, at := range places {
		from, to := (*[3]float32)(list[3*i:]), (*[3]float32)(vector[3*int(at):])
		to[0], to[1], to[2] = to[0]+from[0], to[1]+from[1], to[2]+from[2]
	}
}

// takeCornersGo sets the list from the vector.
func takeCornersGo(places []uint16, list, vector []float32) {
	for i, at := range places {
		from, to := (*[3]float32)(vector[3*int(at):]), (*[3]float32)(list[3*i:])
		to[0], to[1], to[2] = from[0], from[1], from[2]
	}
}

// loadColumnsGo is loadCornersGo for several vectors, whose values lie side by side in rows of the given width.
func loadColumnsGo(places []int32, list []float32, width int, vectors [][]float64) {
	for i, at := range places {
		h, u, v := list[3*i*width:], list[(3*i+1)*width:], list[(3*i+2)*width:]
		for j, vector := range vectors {
			from := (*[3]float64)(vector[3*at:])
			h[j], u[j], v[j] = float32(from[0]), float32(from[1]), float32(from[2])
		}
	}
}

// unloadColumnsGo is the same for unloadCornersGo.
func unloadColumnsGo(places []int32, list []float32, width int, vectors [][]float64) {
	for i, at := range places {
		h, u, v := list[3*i*width:], list[(3*i+1)*width:], list[(3*i+2)*width:]
		for j, vector := range vectors {
			to := (*[3]float64)(vector[3*at:])
			to[0], to[1], to[2] = -float64(h[j]), -float64(u[j]), -float64(v[j])
		}
	}
}
