package unit

type Length float64
