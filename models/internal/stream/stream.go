// Package stream gives seeded random numbers that do not depend on how work is
// spread over threads: each fixed block of the work draws from its own stream.
package stream

import "math/rand/v2"

// New returns the stream of one block. The same seed and block always give the
// same numbers, and any other pair gives unrelated ones.
func New(seed uint64, block int) *rand.Rand {
	return rand.New(Source(seed, block))
}

// Source is the generator behind New, for loops that cannot afford a call
// through an interface.
func Source(seed uint64, block int) *rand.PCG {
	first := Derive(seed, block)
	return rand.NewPCG(first, scramble(first^seed))
}

// Derive returns the seed of a numbered sub-task, such as one window of a
// rolling run, that will itself draw from many blocks.
func Derive(seed uint64, task int) uint64 {
	return scramble(scramble(seed) + uint64(task))
}

// Uniform draws from the open interval (0, 1), where every quantile is finite.
func Uniform(r *rand.Rand) float64 {
	return (float64(r.Uint64()>>12) + 0.5) * 0x1p-52
}

// scramble is the SplitMix64 step. It keeps neighbouring seeds from giving
// neighbouring generator states.
func scramble(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}
