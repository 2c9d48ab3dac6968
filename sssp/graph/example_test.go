package graph_test

import (
	"fmt"
	"log"
	"strings"

	"github.com/kprio/kprio/sssp/graph"
)

func ExampleRead() {
	g, err := graph.Read(strings.NewReader("to;from;cost\nBonn;Köln;27,5\n"), "roads.csv", graph.Options{})
	if err != nil {
		log.Fatal(err)
	}
	node, ok := g.Lookup("Köln")
	if !ok {
		log.Fatal("no such town")
	}
	for to, weight := range g.Out(node) {
		fmt.Println(g.Name(to), weight)
	}
	// Output: Bonn 27.5
}

func ExampleFromEdges() {
	roads := []graph.Edge[int]{{From: 0, To: 1, Weight: 27}, {From: 1, To: 2, Weight: 61}}
	g, err := graph.FromEdges(3, roads, true) // each edge leads both ways
	if err != nil {
		log.Fatal(err)
	}
	if err := g.SetNames([]string{"Köln", "Bonn", "Koblenz"}); err != nil {
		log.Fatal(err)
	}
	for to, weight := range g.Out(1) {
		fmt.Println(g.Name(to), weight)
	}
	// Output:
	// Köln 27
	// Koblenz 61
}

func ExampleReadCosts() {
	const file = "from,to,minutes,toll\nKöln,Bonn,25,1.5\n"
	costs, err := graph.ReadCosts(strings.NewReader(file), "roads.csv", graph.Options{Costs: "minutes,toll"})
	if err != nil {
		log.Fatal(err)
	}
	for _, g := range costs {
		for to, cost := range g.Out(0) {
			fmt.Println(g.Name(to), g.WeightName, cost)
		}
	}
	// Output:
	// Bonn minutes 25
	// Bonn toll 1.5
}
