"""What the auctioneer believes about the bids, and the auction that is optimal for those beliefs."""
