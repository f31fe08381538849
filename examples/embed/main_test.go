package main

func Example() {
	main()
	// Output:
	// n=4: 1 of 2^6 graphs, a chance of 0.0156
	// n=6: 70 of 2^15 graphs, a chance of 0.00214
	// n=8: 19355 of 2^28 graphs, a chance of 7.21e-05
	// n=10: 11180820 of 2^45 graphs, a chance of 3.18e-07
	// n=12: 11555272575 of 2^66 graphs, a chance of 1.57e-10
}
