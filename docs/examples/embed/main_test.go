package main

func Example() {
	main()
	// Output:
	// mean: 3
	// 9 days
}
