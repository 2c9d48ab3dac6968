package sssp_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/kprio/kprio/sssp"
	"github.com/kprio/kprio/sssp/graph"
)

func ExampleSearcher() {
	edges := []graph.Edge[int]{
		{From: 0, To: 1, Weight: 4},
		{From: 1, To: 2, Weight: 1},
		{From: 0, To: 2, Weight: 7},
		{From: 2, To: 3, Weight: 2},
	}
	g, err := graph.FromEdges(4, edges, true) // 4 nodes, and each edge leads both ways
	if err != nil {
		log.Fatal(err)
	}
	searcher, err := sssp.NewSearcher(g, sssp.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for _, trip := range [][2]uint32{{0, 3}, {3, 1}} {
		source, target := trip[0], trip[1]
		result, err := searcher.Search(context.Background(), sssp.Query{Sources: []uint32{source}, Target: &target})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(result.Route(target), result.Distance(target))
	}
	// Output:
	// [0 1 2 3] 7
	// [3 2 1] 3
}

func ExampleSearch() {
	const roads = `from,to,weight
Graz,Linz,220
Graz,Wien,200
Linz,Salzburg,135
Wien,Salzburg,295
`
	g, err := graph.Read(strings.NewReader(roads), "roads.csv", graph.Options{})
	if err != nil {
		log.Fatal(err)
	}
	source, okSource := g.Lookup("Graz")
	target, okTarget := g.Lookup("Salzburg")
	if !okSource || !okTarget {
		log.Fatal("no such town")
	}
	query := sssp.Query{Sources: []uint32{source}, Target: &target}
	result, err := sssp.Search(context.Background(), g, query, sssp.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for _, node := range result.Route(target) {
		fmt.Println(g.Name(node), result.Distance(node))
	}
	// Output:
	// Graz 0
	// Linz 220
	// Salzburg 355
}
