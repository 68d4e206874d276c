#compdef aivfz

local -a common for_design for_files
common=(
  '--shape=[decision tree over the symbols]:shape:(auto ladder huffman)'
  '--bits=[codeword length]:bits:(4 5 6 7 8 9 10 11 12)'
  '--states=[most states a code]:number:'
  '--trees=[most parse trees a code]:number:'
  '--types=[exactly these types of tree]:list:'
  '--solver=[design optimal trees with this solver]:solver:(auto iterative ellipsoid)'
  '--insist[start a design even if it may take hours]'
  '--json[print JSON]'
  {-q,--quiet}'[errors only]'
  {-h,--help}'[print the help]'
  '*:file:_files'
)
for_design=(
  '--weights=[weights of the symbols]:list:'
  '--markov=[rows of a first-order source]:rows:'
  '--size=[number of codewords]:number:'
  '--exact[prove optimality in rationals]'
  '--dot[print the parse trees for Graphviz]'
)
for_files=(
  {-c,--stdout}'[write to standard output]'
  {-o+,--output=}'[write to this file]:file:_files'
  '--output-dir=[write the results there]:directory:_files -/'
  {-S+,--suffix=}'[suffix of compressed files]:suffix:'
  {-f,--force}'[overwrite files]'
  {-k,--keep}'[keep the source]'
  '--rm[delete the source]'
  {-r,--recursive}'[go through directories]'
  '--range=[decompress only these bytes]:offset\:length:'
  '--sparse[leave holes for zeros]'
  '--no-sparse[write all zeros]'
  {-n,--no-name}'[store no name, as always]'
  {-z,--compress}'[compress]'
  {-l,--list}'[list sizes, models and codes]'
  {-d,--decompress}'[decompress]'
  {-t,--test}'[verify, write nothing]'
  -{1..9}'[effort]'
  '--fast[least effort]'
  '--best[most effort]'
  '--flush-timeout=[flush input that has waited this long]:milliseconds:'
  '--model=[what is done before coding]:model:(auto bytes lz planes2 planes4 planes8 float16 float32 float64 delta8 delta16 delta32 delta64 markov)'
  '--stride=[channels, for the delta models]:number:'
  '--block-size=[size of a block, 16K to 64M]:size:'
  '--long[search for distant repeats]'
  '--no-check[leave out the checksums of the content]'
  '--verify[decode and compare each block first]'
  '--format=[version of the format]:version:(2 3)'
  '--classic[the codec of the paper]'
  '--tunstall[Tunstall codes instead of AIVF codes]'
  '--tree[list the parts and streams of each block]'
  '--recover[save what is sound in a damaged file]'
  {-D+,--dictionary=}'[use this dictionary]:file:_files'
  '--lines[train on each line as an item]'
  '--size=[most bytes of the dictionary]:size:'
  {-T+,--threads=}'[threads; 0 is all cores]:number:'
  '--memory=[most memory for decoding]:size:'
  {-v,--verbose}'[say sizes and what was chosen]'
  {-V,--version}'[print the version]'
)

if (( CURRENT == 2 )) && [[ $PREFIX != -* ]]; then
  _alternative 'commands:command:(compress decompress test info train design)' 'files:file:_files'
elif [[ $words[2] == design ]]; then
  _arguments -s -S $for_design $common
else
  _arguments -s -S $for_files $common
fi
