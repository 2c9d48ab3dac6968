package coq

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kprio/kprio/impl/structk"
)

// matches returns the first group of each match of a pattern in a file.
func matches(t *testing.T, file, pattern string) (found []string) {
	text, err := os.ReadFile(file)
	require.NoError(t, err)
	for _, m := range regexp.MustCompile(pattern).FindAllSubmatch(text, -1) {
		found = append(found, string(m[1]))
	}
	return found
}

// audit asks Coq what the proofs of claims assume, after a preamble. It returns an
// error unless each proves just what its claim states, and assumes nothing. A claim is named as Spec.NothingLost is.
func audit(t *testing.T, l library, preamble string, claims ...string) error {
	source := preamble
	for _, claim := range claims {
		_, name, _ := strings.Cut(claim, ".")
		source += fmt.Sprintf("Definition %s_checked : Kprio.%s := %[1]s_proof.\nPrint Assumptions %[1]s_checked.\n", name, claim)
	}
	out, err := l.add(t, "Audit.v", source)
	if err == nil && strings.Count(out, "Closed under the global context") != len(claims) {
		return fmt.Errorf("a proof assumes something:\n%s", out)
	}
	return err
}

// Every claim is proved, without axioms.
func TestProofs(t *testing.T) {
	t.Parallel()
	files := matches(t, "_CoqProject", `(\w+\.v)\b`)
	present, err := filepath.Glob("*.v")
	require.NoError(t, err)
	require.ElementsMatch(t, present, files, "_CoqProject lists every file")
	var claims []string
	for _, file := range files {
		for _, name := range matches(t, file, `(?m)^Definition (\w+) : Prop :=`) {
			claims = append(claims, strings.TrimSuffix(file, "v")+name)
		}
	}
	require.Subset(t, claims, []string{
		"Spec.NothingLost", "Spec.NothingTwice", "Spec.SkipsAtMostRho", "Spec.RhoIsReached", "Spec.FaultsBreakIt",
		"Lone.LonePopFindsAnItem", "HybridK.HybridKIsLegal", "CentralK.CentralKIsLegal", "Legal.CentralSkipsAtMostK",
		"Legal.HybridSkipsAtMostOthersK", "Traps.TrapsBreakIt", "Traps.DebtNeedsTheLeast", "Pareto.ParetoGuarantee",
	})

	modules := strings.ReplaceAll(strings.Join(files, " "), ".v", "")
	assert.NoError(t, audit(t, compile(t, files...), "From Kprio Require Import "+modules+".\n", claims...))
}

func TestAuditRejectsWhatIsNoProof(t *testing.T) {
	t.Parallel()
	l := compile(t, "Spec.v")
	for proof, complaint := range map[string]string{
		"Theorem NothingLost_proof : NothingLost. Admitted.":                                     "assumes something",
		"Axiom all : forall A : Prop, A. Definition NothingLost_proof := all NothingLost.":       "assumes something",
		"Definition NothingLost := True. Theorem NothingLost_proof : NothingLost. exact I. Qed.": "expected to have type",
	} {
		err := audit(t, l, "From Kprio Require Import Spec.\n"+proof+"\n", "Spec.NothingLost")
		require.Error(t, err, proof)
		assert.Contains(t, strings.Join(strings.Fields(err.Error()), " "), complaint)
	}
}

func TestBoundOfTheTheoremIsRho(t *testing.T) {
	t.Parallel()
	l := compile(t, "Spec.v")
	// Rho saturates at the greatest int. Large numbers are reasoned about, since a nat is unary.
	goal := func(places, k, rho int) string {
		return fmt.Sprintf("Goal forall P k, Z.of_nat P = %d -> Z.of_nat k = %d -> Z.min (Z.of_nat (rho P k)) %d = %d.\n"+
			"intros P k HP Hk. unfold rho. rewrite !Nat2Z.inj_mul, Nat2Z.inj_sub_max, HP, Hk. reflexivity. Qed.\n", places, k, math.MaxInt, rho)
	}
	const preamble = "From Kprio Require Import Spec. Open Scope Z_scope.\n"
	source := preamble
	for _, places := range []int{1, 2, 3, 8, 80, 512, 4096} {
		for _, k := range []int{1, 2, 7, 512, structk.MaxK} {
			source += goal(places, k, structk.New[int, int](places, k).Rho())
		}
	}
	_, err := l.add(t, "Rho.v", source)
	require.NoError(t, err)

	_, err = l.add(t, "Cut.v", preamble+goal(80, 512, structk.New[int, int](80, 512).Rho()-1))
	assert.ErrorContains(t, err, "Unable to unify")
}
