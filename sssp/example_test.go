package sssp_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/kprio/kprio/sssp"
	"github.com/kprio/kprio/sssp/graph"
)

func ExampleSolve() {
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
	source, _ := g.Lookup("Graz")
	target, _ := g.Lookup("Salzburg")

	result, err := sssp.Solve(context.Background(), g, source, sssp.DefaultOptions())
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
