package main

func (b *bench) calibrations() {}
