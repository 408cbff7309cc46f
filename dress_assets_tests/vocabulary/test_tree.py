import pandas as pd

from dress_assets.vocabulary.codes import Vocabulary, prefix_vocabulary
from dress_assets.vocabulary.tree import NO_NODE, code_tree

TERMS = pd.DataFrame(
    {"code": ["K04..", "K0...", "K04.."], "term": ["Acute renal failure", "Nephritis", "ARF"]}, dtype="str"
)
READ = prefix_vocabulary("read", ["K04..", "K040.", "K041.", "K05..", "R021.", "medcode:17"], TERMS)


def named(tree, nodes):
    return tree.nodes["code"].iloc[nodes].tolist()


def branches(tree):
    nodes = tree.nodes.index[tree.nodes["kind"] == "branch"]
    return {tree.nodes["code"][node]: named(tree, tree.codes_of(node)) for node in nodes}


def test_read_branches_with_an_only_child_collapse():
    tree = code_tree(READ)
    assert named(tree, slice(None)) == [*READ.codes["code"], "K04%", "K0%", "death"]
    assert tree.nodes["description"].tolist()[-3:] == ["Acute renal failure", "Nephritis", "Death"]
    assert branches(tree) == {"K04%": ["K04..", "K040.", "K041."], "K0%": ["K04..", "K040.", "K041.", "K05.."]}
    assert named(tree, [tree.find(name) for name in ("K%", "R02%", "K04..")]) == ["K0%", "R021.", "K04.."]
    assert tree.find("J%") is None


def test_an_omop_concept_can_have_several_parents():
    lineages = ["1|SNOMED:9|10|30|condition", "2|10|20|30|condition", "20|30|condition", "4|procedure"]
    codes = pd.DataFrame({"code": ["1", "2", "20", "4"], "description": "", "lineage": lineages}, dtype="str")
    above = pd.DataFrame({"branch": ["10", "20", "30"], "description": ""}, dtype="str")
    tree = code_tree(Vocabulary("omop", codes, TERMS[:0], above), death=False)
    assert branches(tree) == {"10%": ["1", "2"], "20%": ["2", "20"], "30%": ["1", "2", "20"]}


def test_an_outcome_is_a_node_outside_the_tree_even_if_a_branch_has_its_codes():
    tree = code_tree(READ, {"kidney injury": [2, 0, 1, 1], "unrecorded": []})
    assert tree.nodes.iloc[-3:][["code", "kind", "size"]].to_numpy().tolist() == [
        ["kidney injury", "outcome", 3],
        ["unrecorded", "outcome", 0],
        ["death", "death", 0],
    ]
    assert branches(tree) == branches(code_tree(READ))


def test_a_few_nodes_are_numbered_afresh():
    tree = code_tree(READ)
    few = tree.grouping.only([tree.find("death"), tree.find("K04%"), tree.find("K040.")])
    assert (few.nodes, few.death) == (3, 0)
    assert [column.tolist() for column in few.pairs()] == [[0, 1, 1, 2], [1, 1, 2, 1]]
    assert tree.grouping.only([0]).death == NO_NODE
