add_layer(
  labels
  USES fusion
  SOURCES
    fitting.cpp
    relevance.cpp
    semantic_map.cpp
    voting.cpp)
