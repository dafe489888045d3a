"""What a system is: frozen values, validated once. No later layer checks them again."""
