// Package generated holds, one a folder, the programs that c2gen writes for the
// sentences of Tóth and Kuželka's paper. Each folder has its .c2 file. Two show
// the plain sum over cells: kreg5_paper is the paper's own method, and senders is small.
package generated

//go:generate go run ../cmd/c2gen barabasi/barabasi.c2 -o barabasi
//go:generate go run ../cmd/c2gen coloured3/coloured3.c2 -o coloured3
//go:generate go run ../cmd/c2gen digraph3/digraph3.c2 -o digraph3
//go:generate go run ../cmd/c2gen kreg3/kreg3.c2 -o kreg3
//go:generate go run ../cmd/c2gen kreg4/kreg4.c2 -o kreg4
//go:generate go run ../cmd/c2gen kreg5/kreg5.c2 -o kreg5
//go:generate go run ../cmd/c2gen kreg5_paper/kreg5_paper.c2 --encoding canonical --kernel cells -o kreg5_paper
//go:generate go run ../cmd/c2gen senders/senders.c2 --without cliques,independent,peaks -o senders
//go:generate go run ../cmd/c2gen smokers_barabasi/smokers_barabasi.c2 -o smokers_barabasi
//go:generate go run ../cmd/c2gen smokers_regular/smokers_regular.c2 -o smokers_regular
