"""What a shop needs of a model beyond its rules. None of it changes which products exist.

quantities    named formulas that a buyer is shown
parts         materials, free texts, picture layers and translations, and how they are stored
phrases       the texts of a model that can be translated
translating   a model in another language
"""
